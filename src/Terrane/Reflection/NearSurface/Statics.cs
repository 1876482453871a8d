using System.Collections.Concurrent;
using System.Numerics.Tensors;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Moves sources and receivers to a level datum along vertical paths. Each is taken down through the near-surface model to its
/// base, and from there to the datum at the replacement velocity: −∫dz/v + (datum − base)/v_r (Cox, 1999).
/// </summary>
/// <param name="datum">Its elevation, m.</param>
/// <param name="replacement">In m/s.</param>
/// <param name="model">Null for elevation statics alone.</param>
/// <param name="floor">The elevation down to which the model is used, m.</param>
internal sealed class Statics(double datum, double replacement, VelocityModel? model = null, double floor = 0)
{
    private const int Steps = 400;

    private readonly ConcurrentDictionary<SurveyPoint, double> known = new();

    public double Datum => datum;

    public double Replacement => replacement;

    public double Floor => floor;

    /// <summary>The seconds added to the times of each station so far met.</summary>
    public IReadOnlyDictionary<SurveyPoint, double> Stations => known;

    /// <summary>Statics with what is not given chosen from the stations. Without a model, a velocity must be given.</summary>
    public static Statics For(
        IReadOnlyCollection<SurveyPoint> stations, double? datum, double? replacement, VelocityModel? model, double? floor)
    {
        double Ground(SurveyPoint station) => model is null ? station.Elevation : GroundAt(model, station);
        datum ??= Math.Round(stations.Average(Ground), 1);
        if (model is null)
            return new(datum.Value, replacement!.Value);

        // Rays seldom reach the lower half of a tomography's grid.
        double bottom = floor ?? (stations.Min(Ground) - ModelExtent.Of(model).High.Z) / 2;
        return new(datum.Value, replacement ?? Statistics.Median(stations.Select(station => VelocityAt(model, station, bottom))),
            model, bottom);
    }

    /// <summary>What is wrong if the base of the model lies above all stations so far met, or far below the model.</summary>
    public string? BaseFault()
    {
        double highest = known.Keys.Max(station => GroundAt(model!, station)), bottom = -ModelExtent.Of(model!).High.Z;
        bool isProfile = !model!.IsLaterallyUniform;
        return floor >= highest ? FormattableString.Invariant($"It is above the ground, which reaches {highest:0.#} m.")
            : isProfile && floor < bottom - (highest - bottom)
                ? FormattableString.Invariant($"It is far below the model, which ends at {bottom:0.#} m.")
            : null;
    }

    /// <summary>The elevation of the model's ground at a station.</summary>
    private static double GroundAt(VelocityModel model, SurveyPoint station)
    {
        var local = model.Frame.ToLocal(new(station.X, station.Y, 0));
        return -model.Boundaries[0].DepthAt(local.X, local.Y);
    }

    /// <summary>The model's velocity at an elevation under a station.</summary>
    private static double VelocityAt(VelocityModel model, SurveyPoint station, double elevation) =>
        model.VpAt(new(station.X, station.Y, -Math.Min(elevation, GroundAt(model, station)))) is > 0 and var velocity
            ? velocity
            : throw new InputException("The model has no P velocity under a station.", "Give a model of this line.");

    /// <summary>The trace moved by the corrections of its source and receiver, which its header then records.</summary>
    public static Trace Shift(Trace trace, double source, double receiver, double? datum) =>
        (source + receiver == 0 ? trace : Shift(trace, source + receiver)) with
        {
            Statics = trace.Statics.After(source, receiver, datum),
        };

    /// <summary>The trace moved later by some seconds, by eight-point sinc interpolation.</summary>
    public static Trace Shift(Trace trace, double seconds)
    {
        double back = -seconds / trace.RequireInterval();
        int whole = (int)Math.Clamp(Math.Floor(back), -trace.Length - 8, trace.Length + 8);
        double[] weights = [.. Enumerable.Range(-3, 8).Select(tap => LaneSampler.SincWeight(tap - (back - Math.Floor(back))))];
        double total = weights.Sum();
        var samples = new float[trace.Length];
        for (int tap = 0; tap < weights.Length; tap++)
        {
            int lead = whole + tap - 3, count = trace.Length - Math.Abs(lead);
            if (count <= 0)
                continue;
            var target = samples.AsSpan(Math.Max(-lead, 0), count);
            TensorPrimitives.MultiplyAdd(
                trace.Samples.AsSpan(Math.Max(lead, 0), count), (float)(weights[tap] / total), target, target);
        }

        return trace with { Samples = samples };
    }

    public Trace Apply(Trace trace) => Shift(trace, At(trace.Source ?? default), At(trace.Receiver ?? default), datum);

    public double At(SurveyPoint station) => known.GetOrAdd(station, Compute);

    private double Compute(SurveyPoint station)
    {
        if (model is null)
            return (datum - (station.Elevation - station.Depth)) / replacement;

        // The model's own ground is used, since headers often lack the elevations that the picks had.
        double top = GroundAt(model, station) - station.Depth, bottom = Math.Min(floor, top), time = 0;
        for (int k = 0; k < Steps; k++)
            time += (top - bottom) / Steps / VelocityAt(model, station, double.Lerp(top, bottom, (k + 0.5) / Steps));
        return (datum - bottom) / replacement - time;
    }
}
