namespace Terrane.Synthetics;

/// <summary>What a ray did on its way.</summary>
internal enum EventKind
{
    Direct,
    Primary,

    /// <summary>
    /// A direct wave or primary that also met the free surface, just after the source or just before the receiver.
    /// </summary>
    Ghost,
    Multiple,
}

/// <summary>One arrival at one receiver.</summary>
/// <param name="Channel">The receiver, from 1.</param>
/// <param name="Name">Its reflectors in order, such as "top of slab".</param>
/// <param name="Kind">What sort of path that is.</param>
/// <param name="Time">In seconds.</param>
/// <param name="Strength">The product of its plane-wave coefficients, without spreading.</param>
internal sealed record RayEvent(int Channel, string Name, EventKind Kind, double Time, double Strength);

/// <summary>
/// Times of the events in a model of uniform bodies. A fan of rays splits at every boundary by Snell's law. Neighbours that met
/// the same edges bracket a stretch of the spread, across which time is a cubic with the rays' slownesses as its end slopes.
/// Head waves and diffractions are not rays of this kind.
/// </summary>
internal sealed class RayEvents
{
    private const int Rays = 1440, MostReflections = 3, MostGhosts = 2;

    /// <summary>Rays weaker than this are dropped.</summary>
    private const double Faintest = 0.005;

    /// <summary>How far to each side of an edge its materials are read, m.</summary>
    private const double Nudge = 1e-4;

    private const string Surface = "surface";

    private readonly AcousticModel model;
    private readonly Survey survey;
    private readonly Edge[] edges;

    public RayEvents(AcousticModel model, Survey survey)
    {
        (this.model, this.survey) = (model, survey);
        var all = model.Bodies.SelectMany(body => body.Edges).Select(edge => Edge.Between(edge.From, edge.To));
        if (model.FreeSurface is { } depth)
            all = all.Prepend(Edge.Between((-Body.Far, depth), (Body.Far, depth)));
        edges = [.. all.Where(
            edge => edge.Length > 0 && Math.Abs(edge.Z) < Body.Far && (Math.Abs(edge.X) < Body.Far || edge.Dx != 0))];
    }

    /// <summary>The events of one shot within the record, in order of channel and time.</summary>
    public IReadOnlyList<RayEvent> Of(Shot shot)
    {
        List<RayEvent> events =
            [.. shot.Receivers.Select((x, k) => new RayEvent(k + 1, "direct", EventKind.Direct, Straight(shot.Source, x), 1))];
        Dictionary<long, Landing> previous = [], current = [];
        var start = model.At(shot.Source, survey.SourceDepth);
        for (int ray = 0; ray <= Rays; ray++)
        {
            var (sin, cos) = double.SinCosPi(2 * (ray + 0.37) / Rays);
            current.Clear();
            Follow(new(shot.Source, survey.SourceDepth, sin, cos, start, 0, 1, 0, null), current);
            foreach (var (route, landing) in current)
            {
                if (previous.TryGetValue(route, out var before))
                    Interpolate(before, landing, shot.Receivers, events);
            }

            (previous, current) = (current, previous);
        }

        return [.. events.Where(found => found.Time <= survey.Duration).OrderBy(found => found.Channel)
            .ThenBy(found => found.Time)];
    }

    private static void Interpolate(Landing a, Landing b, double[] receivers, List<RayEvent> events)
    {
        for (int k = 0; k < receivers.Length; k++)
        {
            if (a.X <= receivers[k] == b.X <= receivers[k])
                continue;
            double width = b.X - a.X, s = (receivers[k] - a.X) / width, chord = b.Time - a.Time;
            double time = a.Time + s * chord
                + s * (1 - s) * ((1 - s) * (a.Slowness * width - chord) - s * (b.Slowness * width - chord));
            var (name, kind) = Describe([.. b.Last.Names()]);
            events.Add(new(k + 1, name, kind, time, double.Lerp(a.Strength, b.Strength, s)));
        }
    }

    private static (string, EventKind) Describe(string[] bounces)
    {
        bool atSource = bounces[0] == Surface, atReceiver = bounces.Length > 1 && bounces[^1] == Surface;
        string[] inner = bounces[(atSource ? 1 : 0)..^(atReceiver ? 1 : 0)];
        string ghost = (atSource, atReceiver) switch
        {
            (true, true) => " (both ghosts)",
            (true, false) => inner.Length == 0 ? "direct (ghost)" : " (source ghost)",
            (false, true) => " (receiver ghost)",
            _ => "",
        };
        return (string.Join(" - ", inner) + ghost, inner.Length > 1 ? EventKind.Multiple : ghost == "" ? EventKind.Primary
            : EventKind.Ghost);
    }

    /// <summary>The time along the straight line from source to receiver.</summary>
    private double Straight(double source, double receiver)
    {
        const int Pieces = 64;
        double piece = double.Hypot(receiver - source, survey.ReceiverDepth - survey.SourceDepth) / Pieces;
        return Enumerable.Range(0, Pieces).Select(k => (k + 0.5) / Pieces).Sum(part =>
            piece / model.At(
                double.Lerp(source, receiver, part), double.Lerp(survey.SourceDepth, survey.ReceiverDepth, part)).Velocity);
    }

    private void Follow(Ray ray, Dictionary<long, Landing> landings)
    {
        if (ray.Time > survey.Duration || Math.Abs(ray.Strength) < Faintest)
            return;
        var (hit, distance) = NextEdge(ray);
        double speed = ray.In.Velocity, toSpread = (survey.ReceiverDepth - ray.Z) / ray.Dz;
        if (ray.Last is { } last && toSpread > 0 && toSpread <= distance + Nudge)
            landings[ray.Route] = new(ray.X + toSpread * ray.Dx, ray.Time + toSpread / speed, ray.Dx / speed, ray.Strength, last);
        if (hit < 0)
            return;

        // The normal is turned to point the way the ray goes.
        double along = ray.Dx * edges[hit].Dx + ray.Dz * edges[hit].Dz, into = ray.Dz * edges[hit].Dx - ray.Dx * edges[hit].Dz;
        var (nx, nz) = into > 0 ? (-edges[hit].Dz, edges[hit].Dx) : (edges[hit].Dz, -edges[hit].Dx);
        ray = ray with { X = ray.X + distance * ray.Dx, Z = ray.Z + distance * ray.Dz, Time = ray.Time + distance / speed };
        bool isSurface = hit == 0 && model.FreeSurface is not null;
        Body near = model.BodyAt(ray.X - Nudge * nx, ray.Z - Nudge * nz)!,
            far = model.BodyAt(ray.X + Nudge * nx, ray.Z + Nudge * nz)!;
        if (!isSurface && far.Material == ray.In)
        {
            Follow(ray, landings);
            return;
        }

        double sine = along * far.Material.Velocity / speed, cosine = Math.Sqrt(1 - sine * sine), incidence = Math.Abs(into);
        double beyond = far.Material.Density * far.Material.Velocity * incidence, here = ray.In.Density * speed * cosine;
        double coefficient = isSurface ? -1 : double.IsNaN(cosine) ? 1 : (beyond - here) / (beyond + here);

        // Edges in one straight line are one boundary, so that a corner in it leaves no gap between the rays.
        long route = unchecked(ray.Route * 1_000_003 + edges[hit].Line);
        var bounce = new Bounce(isSurface ? Surface : NameOf(near, far, nz), ray.Last);
        if (bounce.Count - bounce.Ghosts <= MostReflections && bounce.Ghosts <= MostGhosts)
        {
            var (dx, dz) = (ray.Dx - 2 * incidence * nx, ray.Dz - 2 * incidence * nz);
            Follow(ray with { Dx = dx, Dz = dz, Strength = ray.Strength * coefficient, Route = route + 1, Last = bounce },
                landings);
        }

        if (!isSurface && cosine > 0)
        {
            var (dx, dz) = (sine * edges[hit].Dx + cosine * nx, sine * edges[hit].Dz + cosine * nz);
            Follow(ray with { Dx = dx, Dz = dz, In = far.Material, Strength = ray.Strength * (1 + coefficient), Route = route },
                landings);
        }
    }

    /// <summary>A boundary is named for whichever of its two bodies was painted later.</summary>
    private string NameOf(Body near, Body far, double downward)
    {
        bool entering = model.Bodies.Last(body => ReferenceEquals(body, near) || ReferenceEquals(body, far)) == far;
        string side = Math.Abs(downward) < 0.3 ? "side" : downward > 0 == entering ? "top" : "base";
        return $"{side} of {(entering ? far : near).Name}";
    }

    private (int Edge, double Distance) NextEdge(Ray ray)
    {
        (int, double Distance) nearest = (-1, double.PositiveInfinity);
        for (int k = 0; k < edges.Length; k++)
        {
            ref var edge = ref edges[k];
            double cross = ray.Dx * edge.Dz - ray.Dz * edge.Dx, x = edge.X - ray.X, z = edge.Z - ray.Z;
            double distance = (x * edge.Dz - z * edge.Dx) / cross, place = (x * ray.Dz - z * ray.Dx) / cross;
            if (distance > Nudge && distance < nearest.Distance - Nudge && place >= 0 && place <= edge.Length)
                nearest = (k, distance);
        }

        return nearest;
    }

    private readonly record struct Edge(double X, double Z, double Dx, double Dz, double Length)
    {
        /// <summary>The same for all edges on one line.</summary>
        public long Line { get; } =
            unchecked((long)Math.Round(1e6 * Dz) * 2_147_483_647 + (long)Math.Round(1e3 * (Z * Dx - X * Dz))) * 2 + 2;

        public static Edge Between((double X, double Z) one, (double X, double Z) other)
        {
            var (from, to) = one.CompareTo(other) < 0 ? (one, other) : (other, one);
            double length = double.Hypot(to.X - from.X, to.Z - from.Z);
            return new(from.X, from.Z, (to.X - from.X) / length, (to.Z - from.Z) / length, length);
        }
    }

    private readonly record struct Ray(
        double X, double Z, double Dx, double Dz, Material In, double Time, double Strength, long Route, Bounce? Last);

    private readonly record struct Landing(double X, double Time, double Slowness, double Strength, Bounce Last);

    /// <summary>A reflection, and those before it.</summary>
    private sealed class Bounce(string name, Bounce? before)
    {
        public int Count { get; } = (before?.Count ?? 0) + 1;

        public int Ghosts { get; } = (before?.Ghosts ?? 0) + (name == Surface ? 1 : 0);

        public IEnumerable<string> Names() => (before?.Names() ?? []).Append(name);
    }
}
