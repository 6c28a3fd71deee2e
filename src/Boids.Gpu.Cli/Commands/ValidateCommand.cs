using System.CommandLine;
using System.Text.Json;
using Boids.Gpu.Backends;
using Boids.Gpu.Service.Runs;
using Boids.Gpu.Validation;
using static System.FormattableString;

namespace Boids.Gpu.Cli;

/// <summary><c>boids validate</c>: holds a backend to the reference.</summary>
internal sealed class ValidateCommand : Command
{
    public ValidateCommand(Terminal terminal)
        : base("validate", "Compare a backend with the float64 reference. Exits with 1 on a mismatch.")
    {
        var backendOptions = new BackendOptions(this);
        var boids = new WholeNumberOption<int>(
            "--boids", 1, "The size of the largest flock, of which a sample is checked. The default is a million");
        var json = new Option<bool>("--json") { Description = "Print the results as one JSON object" };
        Add(boids);
        Add(json);
        SetAction((parsed, cancellation) =>
        {
            ValidationCase[] cases = [.. ValidationCases.All(parsed.GetValue(boids) ?? 1_000_000)];
            SimulationOptions options = backendOptions.Resolve(parsed);
            if (options.Backend == Backend.Reference)
                throw new BadInputException("The reference is what the other backends are compared with. Name one of them.");
            EngineChoice choice = EngineChoice.Unchecked(options);
            cases[^1].Scenario.Validate();
            choice.RequireMemory(cases[^1].Scenario, frames: 6);
            return Task.FromResult(Run(choice.Target, cases, parsed.GetValue(json), terminal, cancellation));
        });
    }

    public static int Run(IDevice device, IEnumerable<ValidationCase> cases, bool json, Terminal terminal, CancellationToken cancellation)
    {
        terminal.Log($"Comparing {device.Info.Backend.Name()} ({device.Info.Description}) with the reference.");
        List<(string Name, Agreement Found)> results = [];
        foreach (ValidationCase @case in cases)
        {
            if (terminal.StatusWidth is not null)
                terminal.ShowStatus(@case.Name);
            results.Add((@case.Name, @case.Run(device, cancellation)));
        }

        terminal.ShowStatus("");
        if (json)
            terminal.WriteJson(writer => WriteJson(device.Info, results, writer));
        else
            WriteText(results, terminal);
        return results.All(result => result.Found.Passed) ? ExitCode.Done : ExitCode.Failed;
    }

    private static void WriteText(List<(string Name, Agreement Found)> results, Terminal terminal)
    {
        static string Error(double value) => value == 0 ? "0" : Invariant($"{value:0.0e-0}");
        terminal.WriteTable(
        [
            ["case", "moves", "velocity", "position", "metrics", "traits", "wrong counts", "borderline pairs", "set aside", "result"],
            .. results.Select(result => (string[])
            [
                result.Name, $"{result.Found.Moves}", Error(result.Found.VelocityError), Error(result.Found.PositionError),
                Error(result.Found.MetricError), Error(result.Found.TraitError),
                $"{result.Found.WrongCounts}", $"{result.Found.BorderlinePairs}", $"{result.Found.SetAside}",
                    result.Found.Passed ? "ok" : "MISMATCH",
            ]),
            [
                "tolerance", "", Error(Agreement.VelocityTolerance), Error(Agreement.PositionTolerance), Error(Agreement.MetricTolerance),
                Error(Agreement.TraitTolerance), "0", "", Invariant($"{Agreement.MostSetAside:0%}"), "",
            ],
        ]);
        int failed = results.Count(result => !result.Found.Passed);
        terminal.Out.WriteLine();
        terminal.Out.WriteLine(failed == 0 ? $"All {results.Count} cases agree." : $"{failed} of {results.Count} cases do not agree.");
    }

    private static void WriteJson(DeviceInfo device, List<(string Name, Agreement Found)> results, Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("backend", device.Backend.Name());
        json.WriteString("device", device.Description);
        json.WriteBoolean("passed", results.All(result => result.Found.Passed));
        json.WriteStartObject("tolerance");
        WriteErrors(Agreement.VelocityTolerance, Agreement.PositionTolerance, Agreement.MetricTolerance, Agreement.TraitTolerance);
        json.WriteNumber("set_aside_share", Agreement.MostSetAside);
        json.WriteEndObject();
        json.WriteStartArray("cases");
        foreach (var (name, found) in results)
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            json.WriteBoolean("passed", found.Passed);
            json.WriteNumber("moves", found.Moves);
            WriteErrors(found.VelocityError, found.PositionError, found.MetricError, found.TraitError);
            json.WriteNumber("wrong_counts", found.WrongCounts);
            json.WriteNumber("borderline_pairs", found.BorderlinePairs);
            json.WriteNumber("set_aside", found.SetAside);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();

        void WriteErrors(double velocity, double position, double metrics, double traits)
        {
            // JSON has no NaN, and a broken kernel may give one.
            foreach (var (key, value) in (ReadOnlySpan<(string, double)>)[("velocity_error", velocity), ("position_error", position),
                ("metric_error", metrics), ("trait_error", traits)])
            {
                if (double.IsFinite(value))
                    json.WriteNumber(key, value);
                else
                    json.WriteNull(key);
            }
        }
    }
}
