using ScottPlot;
using SkiaSharp;

namespace Boids.Gpu.Pictures;

/// <summary>Makes ScottPlot charts in our font and colours. Make every plot here, before any other use of ScottPlot.</summary>
internal static class ChartStyle
{
    static ChartStyle()
    {
        Fonts.FontResolvers.Insert(0, new OwnFont());
        Fonts.Default = Typefaces.Family;
    }

    public static Plot NewPlot()
    {
        var plot = new Plot();
        plot.Font.Set(Typefaces.Family);
        plot.Add.Palette = Palette.FromColors(Theme.Series.Select(Of).ToArray());
        (plot.FigureBackground.Color, plot.DataBackground.Color) = (Of(Theme.Page), Of(Theme.Panel));
        plot.Axes.Color(Of(Theme.Muted));
        plot.Axes.FrameWidth(0);
        plot.Axes.Title.Label.ForeColor = Of(Theme.Text);
        plot.Grid.MajorLineColor = Of(Theme.Grid);
        foreach (IAxis axis in plot.Axes.GetAxes())
        {
            (axis.MinorTickStyle.Length, axis.MajorTickStyle.Color) = (0, Of(Theme.Edge));
            (axis.Label.Bold, axis.Label.FontSize) = (false, 14);
        }

        (plot.Legend.BackgroundColor, plot.Legend.FontColor) = (Of(Theme.Page), Of(Theme.Text));
        (plot.Legend.OutlineColor, plot.Legend.ShadowColor) = (Of(Theme.Edge), Colors.Transparent);
        return plot;
    }

    public static Color Of(SKColor color) => Color.FromSKColor(color);

    private sealed class OwnFont : IFontResolver
    {
        public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
            CreateTypeface(fontName, weight >= FontWeight.SemiBold, italic: false);

        public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => bold ? Typefaces.Bold : Typefaces.Regular;
    }
}
