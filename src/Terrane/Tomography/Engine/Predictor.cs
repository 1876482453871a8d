using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>The forward problem: predicts every observation of a survey, in one model after another.</summary>
internal sealed class Predictor
{
    private const int MostPaths = 20_000;

    private readonly Observation[] observations;
    private readonly RayEngine engine;
    private readonly RayRequest[] requests;
    private readonly Observation[] observationOf;
    private readonly int[] firstRequests;
    private readonly double[] references;

    /// <param name="observations">What is to be predicted.</param>
    /// <param name="grid">The propagation grid.</param>
    /// <param name="method">The eikonal solver.</param>
    /// <param name="tolerance">The error in time that does not matter for an observation, s.</param>
    /// <param name="run">The workers.</param>
    public Predictor(
        Observation[] observations,
        PropagationGrid grid,
        EikonalMethod method,
        Func<Observation, double> tolerance,
        RunContext run)
    {
        this.observations = observations;
        engine = new(grid, method);
        var events = observations.Where(one => !one.IsLocal).DistinctBy(one => one.SourceNumber).ToList();
        var waves = events.Zip(run.Map(events.Count, i => new TeleseismicWave(events[i].Source, events[i].Teleseism!, grid)))
            .ToDictionary(pair => pair.First.SourceNumber, pair => pair.Second);

        observationOf = [.. observations.SelectMany(observation => observation.Phases.Select(_ => observation))];
        int count = 0;
        firstRequests = [.. observations.Select(one => (count += one.Phases.Length) - one.Phases.Length)];
        requests = [.. observations.SelectMany(one => one.Phases.Select(phase =>
            new RayRequest(one.Source, one.Receiver, phase, tolerance(one), one.IsLocal ? null : waves[one.SourceNumber])))];

        // Residuals are measured against the 1-D Earth at sea level, so a station's height is part of its delay.
        double AtSeaLevel(Observation one) => waves[one.SourceNumber].TimeAt(one.Receiver with { Z = 0 }, out _);
        references = [.. observations.Select(one => one.IsLocal ? 0 : AtSeaLevel(one))];
    }

    /// <summary>The times in a model.</summary>
    public Prediction[] Predict(VelocityModel model, RunContext run, bool withPaths = false) =>
        Predict(model, null, [], withRows: false, withPaths, run);

    /// <summary>The times in a state, with their derivatives.</summary>
    public Prediction[] Predict(State state, Unknowns unknowns, RunContext run, bool withPaths = false) =>
        Predict(state.Model, unknowns, state.Values, withRows: true, withPaths, run);

    /// <summary>The times in a state, alone.</summary>
    public Prediction[] Times(State state, Unknowns unknowns, RunContext run) =>
        Predict(state.Model, unknowns, state.Values, withRows: false, withPaths: false, run);

    private Prediction[] Predict(
        VelocityModel model, Unknowns? unknowns, double[] values, bool withRows, bool withPaths, RunContext run)
    {
        RayRequest[] wanted = unknowns is not null && Unknowns.IsUsed(unknowns.SourceMoves)
            ? run.Tabulate(requests.Length, i => requests[i] with { Source = unknowns.SourceOf(observationOf[i], values) })
            : requests;
        int stride = withPaths ? requests.Length / MostPaths + 1 : 0;
        DerivativeReader NewReader() => new(model, withRows ? unknowns : null, observationOf, stride);
        var traced = engine.Trace(model, wanted, NewReader, Prediction.WithoutRow, run);
        var rays = traced.Results;
        return run.Tabulate(observations.Length, i =>
        {
            var observation = observations[i];
            double Delay(int unknown) => unknown < 0 ? 0 : values[unknown];
            double delay = unknowns is null
                ? 0
                : Delay(unknowns.SourceDelayOf(observation)) + Delay(unknowns.StationDelayOf(observation));
            double added = delay - references[i];
            int best = Nearest(rays, firstRequests[i], observation.Phases.Length, observation.Time - added);
            return double.IsNaN(added)
                ? new(double.NaN, "this phase does not exist at this distance")
                : rays[best] with { Time = rays[best].Time + added, Part = traced.OwnParcelOf(best) };
        });
    }

    /// <summary>Of several paths, the one nearest to the observed time, or the earliest if there is none.</summary>
    private static int Nearest(Prediction[] rays, int first, int count, double observed)
    {
        double target = double.IsNaN(observed) ? 0 : observed;
        double Miss(int ray) => rays[ray].HasRay ? Math.Abs(rays[ray].Time - target) : double.PositiveInfinity;
        int best = first;
        for (int ray = first + 1; ray < first + count; ray++)
            best = Miss(ray) < Miss(best) ? ray : best;
        return best;
    }
}
