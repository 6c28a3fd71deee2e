using CsCheck;

namespace Boids.Gpu.Tests;

internal static class FixedSamples
{
    /// <summary>The same values at every run. The seed of CsCheck's own Sample fixes only the first.</summary>
    public static IEnumerable<T> Fixed<T>(this Gen<T> generator, int count)
    {
        var random = new PCG(1, 1);
        for (int drawn = 0; drawn < count; drawn++)
            yield return generator.Generate(random, null, out _);
    }
}

internal static class Pick
{
    public static Gen<T> From<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);
}
