using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>A wave that comes from outside the model, such as a teleseism through a 1-D Earth.</summary>
internal interface IDistantWave
{
    /// <summary>When it would reach a point, s, and the gradient of that time in s/m east, north and down.</summary>
    double TimeAt(Point3 point, out Point3 gradient);
}
