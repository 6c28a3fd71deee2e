using System.CommandLine;

namespace Boids.Gpu.Cli;

/// <summary>Says what is wrong with a command line in a line or two, without the whole help.</summary>
internal static class UsageError
{
    public static BadInputException Of(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string name = command is RootCommand ? "boids" : $"boids {command.Name}";

        // The parser takes a mistyped option for an argument, and then blames what follows it.
        string? unknown = parsed.Tokens.Where(token => token.Type == System.CommandLine.Parsing.TokenType.Argument)
            .Select(token => token.Value).FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));
        string problem = (unknown, parsed.UnmatchedTokens) switch
        {
            (_, [var word, ..]) when command is RootCommand && !word.StartsWith('-') =>
                $"There is no command '{word}'. " +
                $"The commands are {string.Join(", ", command.Subcommands.Select(known => known.Name))}.",
            (not null, _) => $"There is no option {unknown.Split('=')[0]}.",
            _ => parsed.Errors[0].Message,
        };
        return new BadInputException($"{problem} See '{name} --help'.");
    }
}
