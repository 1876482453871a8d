using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>The top and base of a layer at one place, each as its depth in Z and its slopes in X and Y.</summary>
internal readonly record struct LayerBounds(Point3 Top, Point3 Base);
