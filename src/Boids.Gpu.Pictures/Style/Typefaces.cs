using System.Reflection;
using SkiaSharp;

namespace Boids.Gpu.Pictures;

/// <summary>Inter, carried in this assembly so that text appears on a machine with no fonts.</summary>
internal static class Typefaces
{
    public const string Family = "Inter";

    static Typefaces()
    {
        using Stream package = typeof(Typefaces).Assembly.GetManifestResourceStream(Family)!;
        byte[] image = new byte[package.Length];
        package.ReadExactly(image);
        using var archive = new BinaryReader(Assembly.Load(image).GetManifestResourceStream("!AvaloniaResources")!);
        (Regular, Bold) = (Extract(archive, "/Assets/Inter-Regular.ttf"), Extract(archive, "/Assets/Inter-SemiBold.ttf"));
    }

    public static SKTypeface Regular { get; }

    public static SKTypeface Bold { get; }

    // The archive is the index's length, the index (a version, a count, then each path, offset and size), and the files.
    private static SKTypeface Extract(BinaryReader archive, string path)
    {
        archive.BaseStream.Position = 0;
        int files = sizeof(int) + archive.ReadInt32();
        _ = archive.ReadInt32();
        for (int left = archive.ReadInt32(); left > 0; left--)
        {
            var (name, offset, size) = (archive.ReadString(), archive.ReadInt32(), archive.ReadInt32());
            if (name != path)
                continue;
            archive.BaseStream.Position = files + offset;
            using SKData data = SKData.CreateCopy(archive.ReadBytes(size));
            return SKTypeface.FromData(data);
        }

        throw new InvalidOperationException($"The font package has no {path}.");
    }
}
