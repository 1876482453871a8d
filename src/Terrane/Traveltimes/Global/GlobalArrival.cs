namespace Terrane.Traveltimes;

/// <summary>A wave's arrival through a 1-D Earth.</summary>
public readonly struct GlobalArrival
{
    internal GlobalArrival(double time, double rayParameter, double takeOffAngle, double incidenceAngle, bool isDiffracted) =>
        (Time, RayParameter, TakeOffAngle, IncidenceAngle, IsDiffracted) =
            (time, rayParameter, takeOffAngle, incidenceAngle, isDiffracted);

    /// <summary>In seconds after the origin.</summary>
    public double Time { get; }

    /// <summary>dT/dΔ, in seconds per degree.</summary>
    public double RayParameter { get; }

    /// <summary>At the source, in degrees from straight down: over 90 for a ray that leaves upward.</summary>
    public double TakeOffAngle { get; }

    /// <summary>At the receiver, in degrees from straight up: over 90 for a ray that is still going down.</summary>
    public double IncidenceAngle { get; }

    /// <summary>Whether it creeps along the core, or along the lid of a slow zone, into a shadow.</summary>
    public bool IsDiffracted { get; }
}
