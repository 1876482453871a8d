using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>Picked travel times as a term of an inversion. Each phase is a class, and each teleseism a group.</summary>
internal sealed class TravelTimes : IDataTerm
{
    /// <summary>
    /// Errors may grow with the time plus this part of the typical one, since even the nearest picks have some.
    /// </summary>
    private const double TimeOffset = 0.3;

    private readonly Survey survey;
    private readonly Unknowns unknowns;
    private readonly Predictor predictor;

    public TravelTimes(Survey survey, Unknowns unknowns, Predictor predictor)
    {
        (this.survey, this.unknowns, this.predictor) = (survey, unknowns, predictor);
        var data = new Datum[survey.Observations.Length];
        foreach (var (number, members) in ClassesOf(survey).Index())
        {
            double typical = Statistics.Median(members.Select(i => survey.Observations[i].Time));
            foreach (int i in members)
            {
                var one = survey.Observations[i];
                data[i] = new(one.Error, number)
                {
                    Weight = one.Weight,
                    Group = one.IsLocal ? -1 : one.SourceNumber,
                    LogSize = one.IsLocal && one.Time > 0 ? Math.Log((one.Time / typical + TimeOffset) / (1 + TimeOffset)) : 0,
                };
            }
        }

        Data = data;
    }

    public IReadOnlyList<Datum> Data { get; }

    public IReadOnlyList<DataRun> Runs => field ??= PickRuns.Of(survey);

    /// <summary>The numbers of the observations of each phase. Teleseisms are apart from local picks of the same name.</summary>
    public static IEnumerable<int[]> ClassesOf(Survey survey) => Enumerable.Range(0, survey.Observations.Length)
        .GroupBy(i => (survey.Observations[i].Label, survey.Observations[i].IsLocal)).Select(phase => phase.ToArray());

    /// <summary>The predictions in a fit whose first term is this one.</summary>
    public static Prediction[] PredictionsOf(Fit fit) => ((Traced)fit.Responses[0]).Predictions;

    public Response Respond(ParameterState state, RunContext run) =>
        new Traced(survey.Observations, predictor.Predict((State)state, unknowns, run));

    private sealed class Traced(Observation[] observations, Prediction[] predictions) : Response
    {
        public Prediction[] Predictions => predictions;

        /// <summary>A planned survey has no times, and so fits whatever has a ray.</summary>
        public override double Residual(int datum) => predictions[datum].HasRay && double.IsNaN(observations[datum].Time)
            ? 0
            : observations[datum].Time - predictions[datum].Time;

        public override (ReadOnlyMemory<SparseEntry> Entries, int Part) Row(int datum) =>
            (predictions[datum].Row, predictions[datum].Part);

        public override long DropRows()
        {
            long entries = 0;
            foreach (ref var prediction in predictions.AsSpan())
                (entries, prediction) = (entries + prediction.Row.Length, prediction with { Row = default });
            return entries;
        }
    }
}
