namespace Terrane.Traveltimes;

/// <summary>A wave's arrival through a 1-D Earth.</summary>
/// <param name="Time">In seconds after the origin.</param>
/// <param name="RayParameter">dT/dΔ, in seconds per degree.</param>
/// <param name="TakeOffAngle">At the source, in degrees from straight down: over 90 for a ray that leaves upward.</param>
/// <param name="IncidenceAngle">At the receiver, in degrees from straight up: over 90 for a ray that is still going down.</param>
/// <param name="IsDiffracted">Whether it creeps along the core, or along the lid of a slow zone, into a shadow.</param>
public readonly record struct GlobalArrival(
    double Time, double RayParameter, double TakeOffAngle, double IncidenceAngle, bool IsDiffracted);
