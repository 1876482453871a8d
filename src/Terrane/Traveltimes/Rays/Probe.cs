using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>What a ray meets at a point of one layer.</summary>
/// <param name="Slowness">s/m.</param>
/// <param name="Gradient">The change of slowness with local x, y and z.</param>
/// <param name="GridZ">The point's Z in the layer's own grid.</param>
internal readonly record struct Probe(double Slowness, Point3 Gradient, double GridZ);
