using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>Puts a grid of longitudes and latitudes into a model's frame.</summary>
internal static class GeographicAxes
{
    /// <summary>The local axes of increasing longitudes and latitudes, in a frame without tilt.</summary>
    public static (Axis X, Axis Y) AxesOf(
        this SphereFrame frame, IEnumerable<double> longitudes, IEnumerable<double> latitudes) =>
        (new(longitudes.Select(longitude => SphereFrame.Radius * double.DegreesToRadians(longitude - frame.CentreLongitude))),
            new(latitudes.Select(latitude => frame.ToLocal(new(frame.CentreLongitude, latitude, 0)).Y)));
}
