namespace Boids.Gpu.IO;

/// <summary>All that a run needs to go on from a step. Its outputs then hold what came before that step, and not the step.</summary>
/// <param name="Original">The scenario that the run started with, which a resuming command must ask for again.</param>
/// <param name="Current">The scenario in force, which differs if it was changed on the way.</param>
/// <param name="StartHash">The hash of the state given to start from, or null if it came from the seed.</param>
/// <param name="Every">The number of steps between frames.</param>
/// <param name="Outputs">How far each file had got, by its path from the checkpoint's folder.</param>
/// <param name="Statistics">Each metric over the steps so far, by name, if the run measures every step.</param>
/// <param name="State">The flock, and its step.</param>
internal sealed record Checkpoint(
    Scenario Original,
    Scenario Current,
    string? StartHash,
    long Every,
    IReadOnlyDictionary<string, OutputMark> Outputs,
    IReadOnlyDictionary<string, RunningStatistic> Statistics,
    IFrameRows State)
{
    /// <summary>The rows that were read, in a checkpoint that came from a file.</summary>
    public Frame Loaded => (Frame)State;

    /// <summary>An output's name in a checkpoint. It is relative, so that a run's folder can be moved.</summary>
    public static string KeyOf(string output, string checkpoint) =>
        Path.GetRelativePath(Path.GetDirectoryName(OutputPaths.Resolve(checkpoint))!, OutputPaths.Resolve(output)).Replace('\\', '/');
}
