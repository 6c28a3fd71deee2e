using System.CommandLine;

namespace Boids.Gpu.Cli;

/// <summary><c>boids presets</c>: the built-in models.</summary>
internal sealed class PresetsCommand : Command
{
    public PresetsCommand(Terminal terminal)
        : base("presets", "List the presets, or print one as a complete, commented scenario file.")
    {
        var name = new Argument<string>("NAME") { Description = "The preset to print", Arity = ArgumentArity.ZeroOrOne };
        Add(name);
        SetAction(parsed =>
        {
            if (parsed.GetValue(name) is { } chosen)
                terminal.Out.Write(Scenario.Preset(chosen).ToToml());
            else
                terminal.WriteTable([.. Presets.All.Select(preset => (string[])[preset.Scenario.Name, preset.Summary])]);
        });
    }
}
