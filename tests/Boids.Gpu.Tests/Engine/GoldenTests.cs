using System.Globalization;

namespace Boids.Gpu.Tests.Engine;

/// <summary>Golden/ holds, for each model, a start and the state one step later from an independent float64 program.</summary>
public class GoldenTests
{
    public static MatrixTheoryData<string, string> Cases =>
        new(["reynolds", "forces", "priante", "havill", "parker", "parker-3d"], Devices.All);

    [Theory]
    [MemberData(nameof(Cases))]
    public void One_step_matches_the_known_answer(string preset, string device)
    {
        Frame expected = Read(preset, step: 1);
        using var flock = new Simulation(Scenario.Preset(preset), Devices.Get(device), Read(preset, step: 0));
        flock.Step(1, Devices.Token);

        for (int at = 0; at < expected.Positions.Length; at++)
        {
            Assert.Equal(expected.Positions[at], flock.Positions[at], 1e-4f);
            Assert.Equal(expected.Velocities[at], flock.Velocities[at], 2e-5f);
        }
    }

    private static Frame Read(string preset, int step)
    {
        float[][] rows = [.. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Golden", preset + ".csv")).Skip(1)
            .Select(line => line.Split(',').Select(cell => float.Parse(cell, CultureInfo.InvariantCulture)).ToArray())
            .Where(row => row[0] == step)];
        int dimensions = (rows[0].Length - 2) / 2;
        var frame = new Frame(rows.Length, dimensions);
        rows.SelectMany(row => row[2..^dimensions]).ToArray().CopyTo(frame.Positions);
        rows.SelectMany(row => row[^dimensions..]).ToArray().CopyTo(frame.Velocities);
        return frame;
    }
}
