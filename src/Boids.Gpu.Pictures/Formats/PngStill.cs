using Boids.Gpu.IO;
using SkiaSharp;

namespace Boids.Gpu.Pictures;

/// <summary>The last frame with its velocity arrows, beside the metrics.</summary>
internal static class PngStill
{
    public static void Write(string path, Footage footage)
    {
        using var composer = new Composer(footage, still: true);
        composer.Draw(footage.Shots.Last());
        using SKPixmap pixels = composer.Bitmap.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Sub, zLibLevel: 3))!;
        OutputFile.Replace(path, file => file.Write(png.AsSpan()));
    }
}
