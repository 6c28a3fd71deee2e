using System.Numerics;
using SkiaSharp;

namespace Boids.Gpu.Pictures;

/// <summary>Fits a box into a panel: flat with y up in 2D, and in perspective with z up in 3D.</summary>
internal sealed class Camera
{
    /// <summary>The eye's angles in radians, and its distance in half diagonals of the box.</summary>
    public const float Azimuth = -1.08f, Elevation = 0.4f, Distance = 3.4f;

    private static readonly Vector3 Right = new(-MathF.Sin(Azimuth), MathF.Cos(Azimuth), 0);
    private static readonly Vector3 Back =
        new(MathF.Cos(Azimuth) * MathF.Cos(Elevation), MathF.Sin(Azimuth) * MathF.Cos(Elevation), MathF.Sin(Elevation));

    private static readonly Vector3 Up = Vector3.Cross(Back, Right);

    private readonly Vector3 centre;
    private readonly float radius, zoom = 1;
    private readonly Vector2 shift;

    public Camera(Box view, SKRect panel)
    {
        (View, Panel, centre, radius) = (view, panel, view.Centre, view.Size.Length() / 2);
        SKRect outline = Outline(view);
        float fit = (view.Is3D ? 0.94f : 1) * Math.Min(panel.Width / outline.Width, panel.Height / outline.Height);
        (zoom, shift) = (fit, new(panel.MidX - (fit * outline.MidX), panel.MidY - (fit * outline.MidY)));
    }

    public Box View { get; }

    public SKRect Panel { get; }

    /// <summary>Panel units to a unit of the world, at the centre.</summary>
    public float Zoom => zoom / radius;

    public Vector3 Eye => centre + (Distance * radius * Back);

    /// <summary>x and y on the panel, and how much larger things look there than at the centre.</summary>
    public Vector3 Project(Vector3 point)
    {
        Vector3 offset = (point - centre) / radius;
        if (!View.Is3D)
            return new(shift.X + (zoom * offset.X), shift.Y - (zoom * offset.Y), 1);
        float nearness = Distance / (Distance - Vector3.Dot(offset, Back));
        return new(
            shift.X + (zoom * nearness * Vector3.Dot(offset, Right)), shift.Y - (zoom * nearness * Vector3.Dot(offset, Up)), nearness);
    }

    public SKPoint Point(Vector3 point) => Project(point) is var seen ? new(seen.X, seen.Y) : default;

    /// <summary>A unit heading as seen at a point: shorter than 1 as it turns towards the eye or away.</summary>
    public Vector2 Direction(Vector3 point, Vector3 heading)
    {
        if (!View.Is3D)
            return new(heading.X, -heading.Y);
        Vector3 offset = (point - centre) / radius;
        Vector3 seen = heading + (offset * Vector3.Dot(heading, Back) / (Distance - Vector3.Dot(offset, Back)));
        return new(Vector3.Dot(seen, Right), -Vector3.Dot(seen, Up));
    }

    /// <summary>The rectangle that a box covers.</summary>
    public SKRect Outline(Box box)
    {
        SKPoint[] corners = [.. Enumerable.Range(0, 8).Select(corner => Point(box.Corner(corner)))];
        return new(corners.Min(at => at.X), corners.Min(at => at.Y), corners.Max(at => at.X), corners.Max(at => at.Y));
    }

    /// <summary>How strongly to draw something of a nearness: the far side of the box fades.</summary>
    public float Clarity(float nearness) => View.Is3D ? Math.Clamp(0.8f + (1.7f * (nearness - 1)), 0.35f, 1) : 1;
}
