using Terrane.Earth;
using Terrane.Formats;

namespace Terrane.Reports;

/// <summary>Stations or events as their table gives them: on a map, in plan, or along a profile.</summary>
internal static class SiteFigure
{
    private const int MostNames = 40;

    /// <summary>Events are coloured by depth, and stations by elevation.</summary>
    public static Figure Of(SiteList list, bool areEvents, Unit length)
    {
        var sites = list.Sites;
        double[] heights = [.. sites.Select(site => length.FromSi(areEvents ? site.Position.Depth : 0 - site.Position.Depth))];
        string vertical = $"{(areEvents ? "Depth" : "Elevation")} ({length.Symbol})";
        bool isProfile = list.Coordinates == Coordinates.Cartesian && sites.All(site => site.Position.Y == sites[0].Position.Y);
        var scale = !isProfile && heights.Where(double.IsFinite).Distinct().Count() > 1
            ? ColourScale.Spanning(areEvents ? ColourMap.Sequential.Reversed() : ColourMap.Sequential, heights, vertical)
            : null;
        var symbol = areEvents ? Symbol.Circle : Symbol.Triangle;
        (SkiaSharp.SKColor, double) Look(int i) =>
            (scale is null || double.IsNaN(heights[i]) ? Ink.Red : scale[heights[i]], sites.Count > 200 ? 4.5 : 8);

        var figure = new Figure { ColourBar = scale };
        var named = sites.Count <= MostNames && !areEvents ? sites.Index() : [];
        var style = new TextStyle(9) { HasHalo = true };
        if (list.Coordinates == Coordinates.Geographic)
        {
            GeoPoint[] places = [.. sites.Select(site => new GeoPoint(site.Position.Y, site.Position.X))];
            var map = figure.AddMap(MapView.Around(places)).Symbols(places, symbol, Look);
            foreach (var (i, site) in named)
                map.Text(site.Name, places[i], style, down: 11);
            return figure;
        }

        double[] x = [.. sites.Select(site => length.FromSi(site.Position.X))];
        double[] y = isProfile
            ? Array.ConvertAll(heights, height => double.IsNaN(height) ? 0 : height)
            : [.. sites.Select(site => length.FromSi(site.Position.Y))];
        var panel = figure.Add($"x ({length.Symbol})", isProfile ? vertical : $"y ({length.Symbol})").Symbols(x, y, symbol, Look);
        panel.Y.IsReversed = isProfile && areEvents;
        foreach (var (i, site) in named)
            panel.Text(site.Name, x[i], y[i], style, down: 11);
        if (!isProfile)
            panel.ToScale(1);
        return figure;
    }
}
