using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>The part of a model that one leg of a phase may use.</summary>
/// <param name="Wave">The wave that travels.</param>
/// <param name="DeepestLayer">The last layer that it may enter, counted from 0.</param>
/// <param name="Reflector">The surface number of a floating reflector that it must stay above, or −1.</param>
/// <param name="HasSkin">Whether it may also run along the top of the next layer, as a head wave.</param>
internal readonly record struct Region(Wave Wave, int DeepestLayer, int Reflector = -1, bool HasSkin = false);

/// <summary>
/// How a phase is computed: solve from the source through one region and, for a later arrival, restart from a surface
/// as if it were the source (Rawlinson and Sambridge, 2004). The result is the quickest path that touches that surface.
/// </summary>
/// <param name="Down">Where the wave may go before it leaves the surface for the last time.</param>
/// <param name="Restart">The surface that it must touch, or −1.</param>
/// <param name="Refracts">Whether it may pass beneath that surface, rather than only reflect from it.</param>
internal sealed record Route(Region Down, int Restart = -1, bool Refracts = false)
{
    /// <summary>Where the wave may go after the restart.</summary>
    public Region Up => Down.Reflector >= 0 ? Down : new(Down.Wave, Restart - 1);

    /// <summary>The route of a phase between two points; null if one of them lies too deep for it.</summary>
    public static Route? Of(Phase phase, VelocityModel model, Point3 a, Point3 b)
    {
        int last = model.Layers.Length - 1;
        bool Beneath(int surface) => IsBeneath(model, surface, a) || IsBeneath(model, surface, b);
        switch (phase.Kind)
        {
            case PhaseKind.First:
                return new(new Region(phase.Wave, last));
            case PhaseKind.Float:
                int reflector = model.Boundaries.Length + phase.From - 1;
                return Beneath(reflector)
                    ? null
                    : new(new Region(phase.Wave, HostOf(model.SurfaceAt(reflector), model), reflector), reflector);
            case PhaseKind.Turn:
                bool startsThere = Math.Max(model.LayerAt(a), model.LayerAt(b)) >= phase.From - 1;
                var region = new Region(phase.Wave, phase.To - 1);
                return Beneath(phase.To) ? null : startsThere ? new(region) : new(region, phase.From - 1, Refracts: true);
            default:
                bool head = phase.Kind == PhaseKind.Head;
                return Beneath(phase.To) ? null : new(new Region(phase.Wave, phase.To - 1, HasSkin: head), phase.To, head);
        }
    }

    /// <summary>The layer round the middle of a floating reflector. A wave that went deeper would be a refraction.</summary>
    private static int HostOf(Surface reflector, VelocityModel model)
    {
        double x = (reflector.X.First + reflector.X.Last) / 2, y = (reflector.Y.First + reflector.Y.Last) / 2;
        return model.LayerAt(new(x, y, reflector.DepthAt(x, y)));
    }

    private static bool IsBeneath(VelocityModel model, int surface, Point3 point) =>
        point.Z > model.SurfaceAt(surface).DepthAt(point.X, point.Y) + 1e-3
        && (surface < model.Boundaries.Length || model.SurfaceAt(surface).Spans(point.X, point.Y));
}
