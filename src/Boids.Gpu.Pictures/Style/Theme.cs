using SkiaSharp;

namespace Boids.Gpu.Pictures;

/// <summary>The colours that every picture shares. The player's style sheet repeats them.</summary>
internal static class Theme
{
    public static SKColor Page { get; } = new(0x0b, 0x10, 0x1c);

    /// <summary>Behind the flock and behind a chart's lines.</summary>
    public static SKColor Panel { get; } = new(0x11, 0x18, 0x29);

    public static SKColor Grid { get; } = new(0x1f, 0x29, 0x40);

    public static SKColor Edge { get; } = new(0x3a, 0x48, 0x68);

    public static SKColor Muted { get; } = new(0x93, 0xa1, 0xbd);

    public static SKColor Text { get; } = new(0xe8, 0xed, 0xf7);

    /// <summary>For the lines of a chart, in this order.</summary>
    public static IReadOnlyList<SKColor> Series { get; } =
    [
        new(0x4f, 0xd6, 0xbe), new(0xff, 0xb4, 0x54), new(0x8f, 0xa8, 0xff), new(0xff, 0x7e, 0xa8),
        new(0xb5, 0xe0, 0x62), new(0xcf, 0x94, 0xf7), new(0x5c, 0xc8, 0xff), new(0xff, 0x8a, 0x65),
    ];
}
