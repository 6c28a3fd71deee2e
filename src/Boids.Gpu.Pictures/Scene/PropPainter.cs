using SkiaSharp;

namespace Boids.Gpu.Pictures;

/// <summary>Draws props from far to near, a few at a time, so that boids can be drawn among them.</summary>
internal sealed class PropPainter(Pen pen, Camera camera, Prop[] props)
{
    private readonly Queue<(Prop Prop, float Nearness)> waiting =
        new(props.Select(prop => (Prop: prop, Nearness: camera.Project(prop.Centre).Z)).OrderBy(entry => entry.Nearness));

    public void DrawUpTo(float nearness)
    {
        while (waiting.TryPeek(out var next) && next.Nearness <= nearness)
        {
            waiting.Dequeue();

            // Behind the eye, as much of the world is when a detail is shown.
            if (Array.TrueForAll(next.Prop.Points, point => camera.Project(point).Z is > 0 and < 10))
                Draw(next.Prop, next.Prop.Radius * camera.Zoom * next.Nearness);
        }
    }

    private void Draw(Prop prop, float radius)
    {
        SKPoint[] points = Array.ConvertAll(prop.Points, camera.Point);
        if (prop.Kind == PropKind.Solid)
        {
            SKColor[] coats = prop.Coats(camera.View.Is3D);
            for (int coat = 0; coat < coats.Length; coat++)
            {
                float share = (float)coat / coats.Length;
                var shift = new SKPoint(-0.3f * share * radius, -0.4f * share * radius);
                SKPaint paint = pen.Stroke(coats[coat], Math.Max(1, 2 * radius * (1 - (0.85f * share))));
                pen.Canvas.DrawLine(points[0] + shift, points[^1] + shift, paint);
            }

            return;
        }

        using var path = new SKPath();
        path.AddPoly(points, close: prop.Kind == PropKind.Face);
        if (prop.Kind == PropKind.Face)
            pen.Canvas.DrawPath(path, pen.Fill(prop.Color));

        // A face's outline closes the hairline between it and the next.
        pen.Canvas.DrawPath(path, pen.Stroke(prop.Color, prop.Kind == PropKind.Face ? 0.8f : 1.2f));
    }
}
