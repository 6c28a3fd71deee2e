namespace Boids.Gpu.Kernels;

internal static class RandomStream
{
    public static float Uniform(long seed, int id, long step, Draw draw)
    {
        ulong x = System.Numerics.BitOperations.RotateLeft((ulong)seed * 0x9E3779B97F4A7C15, 17) ^ ((ulong)id << 32) ^ ((ulong)step << 5) ^ (ulong)draw;
        for (int round = 0; round < 3; round++)
            x = (x ^ (x >> 31)) * 0xBF58476D1CE4E5B9;
        return (x >> 40) / 16777216f;
    }
}
