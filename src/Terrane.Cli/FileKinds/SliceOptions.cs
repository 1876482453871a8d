using Terrane.Earth;

namespace Terrane.Cli;

/// <summary>The options of <c>plot</c> that cut a 3-D model. A list of values gives a panel for each.</summary>
internal static class SliceOptions
{
    public static readonly Setting<Quantity> Depth =
        Setting.Quantity(
            "depth", "Horizontal slices at these depths below the datum: an elevation of 300 is -300.", Dimension.Length).List();

    public static readonly Setting<Quantity> X = Setting.Quantity("x", "Vertical slices at these x.", Dimension.Length).List();

    public static readonly Setting<Quantity> Y = Setting.Quantity("y", "Vertical slices at these y.", Dimension.Length).List();

    public static readonly Setting<Quantity> Lat =
        Setting.Quantity("lat", "Vertical slices at these latitudes.", Dimension.Angle).Within(-90, 90).List();

    public static readonly Setting<Quantity> Lon =
        Setting.Quantity("lon", "Vertical slices at these longitudes.", Dimension.Angle).Within(-360, 360).List();

    public static readonly Setting<Quantity> Along = Setting.Quantity(
        "along", "A section between two points: x1,y1,x2,y2 or lat1,lon1,lat2,lon2.", Dimension.Length, Dimension.Angle).List();

    public static IReadOnlyList<Setting> All { get; } = [Depth, X, Y, Lat, Lon, Along];

    /// <summary>The four numbers of <c>--along</c>, or null if it was not given.</summary>
    public static IReadOnlyList<Quantity>? Ends(SettingValues settings) => settings.All(Along) switch
    {
        [] => null,
        { Count: 4 } ends => ends,
        _ => throw settings.Error(Along, "A section needs two points.", "Give four numbers: x1,y1,x2,y2 or lat1,lon1,lat2,lon2."),
    };
}
