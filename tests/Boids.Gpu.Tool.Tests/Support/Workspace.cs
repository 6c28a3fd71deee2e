using System.Text.Json;
using Boids.Gpu.Cli;
using Boids.Gpu.IO;

namespace Boids.Gpu.Tool.Tests;

public sealed record Outcome(int ExitCode, string Out, string Errors)
{
    public JsonElement Json => JsonDocument.Parse(Out).RootElement;

    public string Hash => Json.GetProperty("state_hash").GetString();
}

/// <summary>A temporary folder in which to run the tool. In a command line, ~/ stands for the folder.</summary>
public class Workspace : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("boids");

    public string this[string name] => Path.Join(folder.FullName, name);

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public string[] Words(string commandLine) =>
        [.. commandLine.Split(' ').Select(word => word.Replace("~/", this[""] + Path.DirectorySeparatorChar))];

    /// <summary>Runs the tool within this process.</summary>
    public Outcome Boids(string commandLine, int? terminalWidth = null)
    {
        using StringWriter output = new(), errors = new();
        var terminal = new Terminal(output, errors, terminalWidth is { } width ? () => width : null);
        int code = Task.Run(() => BoidsApp.RunAsync(Words(commandLine), terminal, Cancellation)).GetAwaiter().GetResult();
        return new(code, output.ToString(), errors.ToString());
    }

    /// <summary>Runs <c>boids run --json</c>, which must succeed.</summary>
    public Outcome Succeed(string options)
    {
        Outcome outcome = Boids($"run --json {options}");
        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        return outcome;
    }

    /// <summary>Runs a command that must be refused in a line or two, with no file touched.</summary>
    public void Refuse(string commandLine, string cause)
    {
        var before = Snapshot();
        Outcome outcome = Boids(commandLine);
        Assert.Contains(cause, outcome.Errors);
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Out));
        Assert.InRange(outcome.Errors.TrimEnd().Split('\n').Length, 1, 2);
        Assert.Equal(before, Snapshot());
    }

    public byte[] Bytes(string name) => File.ReadAllBytes(this[name]);

    public Frame[] Frames(string name) => Read(Trajectory.Open(this[name]));

    public void Dispose()
    {
        folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    internal static Frame[] Read(Trajectory trajectory)
    {
        using (trajectory)
            return [.. trajectory.Frames().Select(frame => frame.Clone())];
    }

    private (string, string)[] Snapshot() =>
        [.. folder.GetFiles("*", SearchOption.AllDirectories)
            .Select(file => (file.FullName, Convert.ToBase64String(File.ReadAllBytes(file.FullName)))).Order()];
}
