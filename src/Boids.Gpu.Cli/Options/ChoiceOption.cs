using System.CommandLine;

namespace Boids.Gpu.Cli;

/// <summary>An option that takes one of a few words, in any letter case, and lists them when refusing another.</summary>
internal sealed class ChoiceOption<T> : Option<T>
{
    public ChoiceOption(string name, string helpName, (string Word, T Value)[] choices, string description)
        : base(name)
    {
        (Description, HelpName, Arity) = (description, helpName, ArgumentArity.ExactlyOne);
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            int found = Array.FindIndex(choices, choice => choice.Word.Equals(text, StringComparison.OrdinalIgnoreCase));
            if (found >= 0)
                return choices[found].Value;
            result.AddError($"{name} must be one of {string.Join(", ", choices.Select(choice => choice.Word))}, not '{text}'.");
            return default;
        };
    }
}
