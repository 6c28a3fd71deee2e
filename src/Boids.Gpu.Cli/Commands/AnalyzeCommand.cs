using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using Boids.Gpu.IO;
using Boids.Gpu.Service.Analysis;

namespace Boids.Gpu.Cli;

/// <summary><c>boids analyze</c>: the metrics of each frame of a trajectory, simulated or tracked.</summary>
internal sealed class AnalyzeCommand : Command
{
    private readonly Terminal terminal;
    private readonly TrackOptions tracks;
    private readonly Argument<string> file =
        new("FILE") { Description = "A GSD, Parquet, Arrow or CSV trajectory, or a tracking table" };
    private readonly Option<string> metrics = Text("--metrics", "FILE.csv", "Write the metrics of every frame");
    private readonly Option<string> radius = Text("--radius", "R", "Count neighbours within this distance");
    private readonly Option<string> fps = Text("--fps", "F", "Frames per second, for a table with no time column");
    private readonly Option<bool> force = new("--force") { Description = "Overwrite existing output" };
    private readonly Option<bool> json = new("--json") { Description = "Print the summary as one JSON object" };

    public AnalyzeCommand(Terminal terminal)
        : base("analyze", "Measure a trajectory or a tracking table, frame by frame.")
    {
        (this.terminal, tracks) = (terminal, new TrackOptions(this));
        Add(file);
        foreach (Option option in (Option[])[metrics, radius, fps, force, json])
            Add(option);
        SetAction((parsed, interruption) => Task.FromResult(Analyze(parsed, interruption)));
    }

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

    private int Analyze(ParseResult parsed, CancellationToken interruption)
    {
        string path = parsed.GetRequiredValue(file);
        string? output = parsed.GetValue(metrics);
        if (output is not null && !OutputFormat.Metrics.Names(output))
            throw new BadInputException($"Metrics are written as CSV, so '{output}' must end in .csv.");
        double? Number(Option<string> option) => parsed.GetValue(option) is { } text
            ? TrackOptions.Positive(option.Name, text)
            : null;
        TrackReading reading = tracks.Resolve(parsed) with { FramesPerSecond = Number(fps), Stopping = interruption };
        var analysis = new TrajectoryAnalysis(reading.Scenario, Number(radius), terminal.Log);
        OutputPaths.Check(output is null ? [] : [output], [path, .. tracks.Inputs(parsed)], parsed.GetValue(force));

        using Trajectory trajectory = Trajectory.Open(path, reading);
        if (trajectory is TrackTrajectory table)
            terminal.Log($"Reading {path} as {table.Description}.");
        if (output is null)
            Measure(analysis, trajectory, Stream.Null, interruption);
        else
            OutputFile.Replace(output, target => Measure(analysis, trajectory, target, interruption));
        foreach (string warning in trajectory.Warnings)
            terminal.Log($"warning: {warning}");
        if (parsed.GetValue(json))
            terminal.WriteJson(writer => WriteJson(analysis, writer));
        else
            WriteText(analysis);
        if (interruption.IsCancellationRequested)
            terminal.Log($"Interrupted after {analysis.Frames:N0} frames.");
        return interruption.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Done;
    }

    private void Measure(TrajectoryAnalysis analysis, Trajectory trajectory, Stream target, CancellationToken interruption)
    {
        using var progress = new ProgressDisplay(terminal, "frame");
        var clock = Stopwatch.StartNew();
        analysis.Write(trajectory, target, () =>
        {
            if (trajectory.FrameCount is { } total)
                progress.Report(analysis.Frames, total, clock.Elapsed);
        }, interruption);
    }

    private void WriteText(TrajectoryAnalysis analysis) => terminal.WriteTable(
    [
        ["frames", $"{analysis.Frames}"],
        ["radius", $"{analysis.Radius}"],
        .. analysis.Statistics.Select(column => column.Over.Count == 0
            ? (string[])[column.Name, "-"]
            : [column.Name, $"{column.Over.Mean:G5}", $"(standard deviation over the frames {column.Over.Deviation:G3})"]),
    ]);

    private static void WriteJson(TrajectoryAnalysis analysis, Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("frames", analysis.Frames);
        json.WriteNumber("radius", analysis.Radius);
        foreach (var (name, over) in analysis.Statistics)
        {
            foreach (var (key, value) in (ReadOnlySpan<(string, double)>)[(name, over.Mean), (name + "_sd", over.Deviation)])
            {
                if (over.Count > 0)
                    json.WriteNumber(key, value);
                else
                    json.WriteNull(key);
            }
        }

        json.WriteEndObject();
    }
}
