using Boids.Gpu.Kernels;

namespace Boids.Gpu.Tests.Engine;

public class LaneMathTests
{
    /// <summary>The known-answer vectors of Random123 for Threefry-2x32-20.</summary>
    [Theory]
    [InlineData(0x00000000u, 0x00000000u, 0x00000000u, 0x00000000u, 0x6B200159u)]
    [InlineData(0xFFFFFFFFu, 0xFFFFFFFFu, 0xFFFFFFFFu, 0xFFFFFFFFu, 0x1CB996FCu)]
    [InlineData(0x243F6A88u, 0x85A308D3u, 0x13198A2Eu, 0x03707344u, 0xC4923A9Cu)]
    public void The_generator_is_Threefry(uint counter0, uint counter1, uint key0, uint key1, uint expected) =>
        Assert.Equal(
            expected, (uint)RandomStream.Threefry(Lane.Bits((int)counter0), Lane.Bits((int)counter1), (int)key0, (int)key1).Integer);

    [Fact]
    public void Every_part_of_the_key_changes_the_number()
    {
        float[] numbers =
        [
            RandomStream.Uniform(1, 2, 3, Draw.NoiseAngle), RandomStream.Uniform(2, 2, 3, Draw.NoiseAngle),
            RandomStream.Uniform(1 + (1L << 32), 2, 3, Draw.NoiseAngle), RandomStream.Uniform(1, 3, 3, Draw.NoiseAngle),
            RandomStream.Uniform(1, 2, 4, Draw.NoiseAngle), RandomStream.Uniform(1, 2, 3 + (1L << 32), Draw.NoiseAngle),
            RandomStream.Uniform(1, 2, 3, Draw.NoiseAxis),
        ];

        Assert.Distinct(numbers);
    }

    [Fact]
    public void Sine_cosine_and_angle_are_accurate_all_round()
    {
        for (float turns = -1; turns <= 1; turns += 1f / 4096)
        {
            LaneMath.SinCos<Lane>(turns, out Lane sine, out Lane cosine);
            Assert.Equal(double.SinPi(2.0 * turns), sine.Value, 3e-7);
            Assert.Equal(double.CosPi(2.0 * turns), cosine.Value, 3e-7);
            Assert.Equal(0, Math.IEEERemainder(LaneMath.Angle(5 * cosine.Value, 5 * sine.Value) - turns, 1), 1e-7);
        }
    }
}
