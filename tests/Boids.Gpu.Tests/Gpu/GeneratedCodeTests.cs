using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using ILGPU;

namespace Boids.Gpu.Tests.Gpu;

public partial class GeneratedCodeTests
{
    public static TheoryData<string> Kernels => [.. GeneratedCode.Kernels.Keys];

    [Theory]
    [MemberData(nameof(Kernels))]
    public void A_kernel_compiles_to_plain_PTX(string kernel)
    {
        string ptx = GeneratedCode.ToPtx(GeneratedCode.Kernels[kernel]);

        Assert.Contains(".entry", ptx, StringComparison.Ordinal);
        Assert.Empty(Flaws(ptx));
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void A_kernel_compiles_to_OpenCL_C_without_doubles(string kernel)
    {
        string source = GeneratedCode.ToOpenCL(GeneratedCode.Kernels[kernel]);

        Assert.Contains("kernel void", source, StringComparison.Ordinal);
        Assert.DoesNotContain("double", source, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(nameof(UsesADouble), ".f64")]
    [InlineData(nameof(MakesACall), "call")]
    [InlineData(nameof(UsesLocalMemory), ".local")]
    public void The_PTX_check_sees_a_flaw(string kernel, string flaw) =>
        Assert.Contains(flaw, Flaws(GeneratedCode.ToPtx(GetType().GetMethod(kernel, BindingFlags.NonPublic | BindingFlags.Static))));

    /// <summary>Doubles, calls, local memory and approximate arithmetic.</summary>
    private static IEnumerable<string> Flaws(string ptx) => Flaw().Matches(ptx).Select(match => match.Value).Distinct();

    [GeneratedRegex(@"\.f64|\bcall\b|\.local|\.approx")]
    private static partial Regex Flaw();

    private static void UsesADouble(ArrayView<float> values) => values[0] = (float)((values[1] * 0.1) + values[2]);

    private static void MakesACall(ArrayView<float> values) => values[0] = Doubled(values[1]);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static float Doubled(float value) => 2 * value;

    private static void UsesLocalMemory(ArrayView<int> values)
    {
        ArrayView<int> scratch = LocalMemory.Allocate<int>(8);
        scratch[values[0]] = 1;
        values[1] = scratch[values[2]];
    }
}
