namespace Boids.Gpu.Tool.Tests;

public static class FrameAssert
{
    /// <summary>Centring a GSD position, and undoing it, each round by at most half a float32 step of a world up to 256 wide.</summary>
    public const float GsdRounding = 1f / 65536;

    public static int[] Ids(this Frame frame) => [.. Enumerable.Range(0, frame.Count).Select(frame.IdOf)];

    public static long[] Steps(this IEnumerable<Frame> frames) => [.. frames.Select(frame => frame.Step)];

    public static void Same(IReadOnlyList<Frame> expected, IReadOnlyList<Frame> actual, float positionTolerance = 0)
    {
        Assert.Equal(expected.Steps(), actual.Steps());
        foreach (var (want, got) in expected.Zip(actual))
        {
            Assert.True(want.Ids().AsSpan().SequenceEqual(got.Ids()), $"The ids differ at step {want.Step}.");
            Assert.True(want.Velocities.SequenceEqual(got.Velocities), $"The velocities differ at step {want.Step}.");
            Assert.InRange(want.PositionArray.Zip(got.PositionArray, (a, b) => Math.Abs(a - b)).Max(), 0, positionTolerance);
        }
    }

    public static float ToleranceOf(string name) => name.EndsWith("gsd", StringComparison.Ordinal) ? GsdRounding : 0;
}
