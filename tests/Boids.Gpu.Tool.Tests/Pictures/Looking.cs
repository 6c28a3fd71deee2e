using System.Text.Json;
using System.Text.RegularExpressions;
using SkiaSharp;

namespace Boids.Gpu.Tool.Tests;

/// <summary>Reads pictures back as their viewers would.</summary>
public static class Looking
{
    public static string OnPath(string program) => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Join(folder, OperatingSystem.IsWindows() ? $"{program}.exe" : program)).FirstOrDefault(File.Exists);

    public static Outcome Render(this Workspace workspace, string options)
    {
        Outcome outcome = workspace.Boids($"render {options}");
        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        return outcome;
    }

    /// <summary>The pixels of an area that pass a test.</summary>
    public static SKPoint[] Where(this SKBitmap picture, SKRect area, Func<SKColor, bool> test)
    {
        var (pixels, width) = (picture.Pixels, picture.Width);
        return [.. Enumerable.Range(0, pixels.Length).Where(at => test(pixels[at]))
            .Select(at => new SKPoint(at % width, at / width)).Where(area.Contains)];
    }

    public static int DistanceTo(this SKColor one, SKColor other) =>
        Math.Max(Math.Abs(one.Red - other.Red), Math.Max(Math.Abs(one.Green - other.Green), Math.Abs(one.Blue - other.Blue)));

    /// <summary>The frames of a GIF, decoded by Skia.</summary>
    public static IEnumerable<SKBitmap> GifFrames(byte[] gif)
    {
        using SKCodec codec = SKCodec.Create(new MemoryStream(gif));
        using var bitmap = new SKBitmap(codec.Info.WithAlphaType(SKAlphaType.Premul));
        for (int frame = 0; frame < codec.FrameCount; frame++)
        {
            Assert.Equal(SKCodecResult.Success, codec.GetPixels(bitmap.Info, bitmap.GetPixels(), new SKCodecOptions(frame, frame - 1)));
            yield return bitmap;
        }
    }

    public static long[] StepsIn(string page) =>
        [.. Regex.Matches(File.ReadAllText(page), "data-step=\"(\\d+)\"").Select(match => long.Parse(match.Groups[1].Value, null))];

    public static JsonElement FilmIn(string page) =>
        JsonDocument.Parse(Regex.Match(File.ReadAllText(page), "application/json\">(.*?)</script>").Groups[1].Value).RootElement;
}
