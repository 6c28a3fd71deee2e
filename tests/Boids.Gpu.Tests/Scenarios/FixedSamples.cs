using CsCheck;

namespace Boids.Gpu.Tests.Scenarios;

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
