using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>The noise of one class of data.</summary>
/// <param name="Factor">The scale of its independent errors, in stated errors, for a datum of typical size.</param>
/// <param name="Growth">The power of a datum's size that the scale goes as.</param>
/// <param name="Drift">The standard deviation of the error that neighbours share, in the data's unit.</param>
/// <param name="DriftLength">How many gaps they share it over.</param>
/// <param name="Unfitted">The part of the independent errors' variance that the model leaves in the residuals.</param>
/// <param name="Freedom">The ν of its <see cref="StudentTails"/>.</param>
internal sealed record ClassNoise(double Factor, double Growth, double Drift, double DriftLength, double Unfitted, double Freedom)
{
    public const int Numbers = 6;

    /// <summary>The deviation of normal noise that would tell as much as this does, in scales.</summary>
    public double NormalScale => Math.Sqrt((Freedom + 3) / (Freedom + 1));
}

/// <summary>The errors of all the data, as estimated. Stated errors count only as weights within their class.</summary>
/// <param name="Problem">The data.</param>
/// <param name="Classes">One for each class.</param>
internal sealed record NoiseModel(InverseProblem Problem, ClassNoise[] Classes)
{
    /// <summary>Weights and drift depend on each other, and settle in this many rounds.</summary>
    private const int Rounds = 3;

    public double[] Values =>
        [.. Classes.SelectMany(one => new[] { one.Factor, one.Growth, one.Drift, one.DriftLength, one.Unfitted, one.Freedom })];

    /// <summary>Normal, independent errors, as large as they are stated.</summary>
    public static NoiseModel Stated(InverseProblem problem) => new(problem, Array.ConvertAll(
        problem.Classes, members => new ClassNoise(1, 0, 1e-3 * problem.Data[members[0]].Error, 1, 1, StudentTails.Lightest)));

    public NoiseModel With(double[] values) =>
        new(Problem, [.. values.Chunk(ClassNoise.Numbers).Select(v => new ClassNoise(v[0], v[1], v[2], v[3], v[4], v[5]))]);

    /// <summary>The scale of a datum's independent error.</summary>
    public double ScaleOf(int datum)
    {
        ref readonly var own = ref Problem.Data[datum];
        return own.Error * Classes[own.Class].Factor * Math.Exp(Classes[own.Class].Growth * own.LogSize);
    }

    /// <summary>Each datum's whole standard error: its drift, and normal noise that would tell as much as its own does.</summary>
    public double[] Errors()
    {
        double[] errors = [.. Problem.Data.Select((one, i) => ScaleOf(i) * Classes[one.Class].NormalScale)];
        foreach (var (run, deviation, _) in Drifts())
            Array.ForEach(run.Members, i => errors[i] = double.Hypot(errors[i], deviation));
        return errors;
    }

    /// <summary>Weighs each residual of a fit by how far it stands out.</summary>
    public Weighing Weigh(Fit fit, RunContext run)
    {
        var (data, drifts) = (Problem.Data, Drifts());
        double[] scales = run.Tabulate(data.Length, ScaleOf), robust = fit.RobustWeights, own = [], deviations = [];
        bool[] skipped = Problem.Outliers.IsRobust ? Neighbours.Skipped(Problem, fit) : new bool[data.Length];
        NoiseCovariance Covariance() => new(
            run.Tabulate(data.Length, i => fit.IsPredicted[i] ? data[i].Weight * robust[i] / scales[i] : 0), drifts,
                Problem.Groups, run);

        robust = [.. robust.Select((weight, i) => skipped[i] ? 0 : weight)];
        for (int round = 0; round < (drifts.Count + Problem.Groups.Length > 0 ? Rounds : 1); round++)
        {
            var lanes = LaneArray.Repeat(fit.RawResiduals);
            Covariance().RemoveShared(lanes);
            own = lanes.Lane(0);
            double Score(double residual, int i) =>
                fit.IsPredicted[i] ? residual / (scales[i] * Math.Sqrt(Classes[data[i].Class].Unfitted)) : 0;
            double[] judged =
                Neighbours.Unsupported(Problem.Runs, run.Tabulate(data.Length, i => skipped[i] ? 0 : Score(own[i], i)));
            deviations = run.Tabulate(data.Length, i => skipped[i] ? Math.Abs(Score(fit.RawResiduals[i], i)) : judged[i]);
            robust = run.Tabulate(data.Length, i => Problem.Outliers.IsRobust
                ? Math.Sqrt(StudentTails.Precision(Classes[data[i].Class].Freedom, deviations[i] * deviations[i]))
                : 1);
        }

        return new(Covariance(), own, deviations, robust);
    }

    private List<(DataRun Run, double Deviation, double Length)> Drifts() =>
    [
        .. from run in Problem.Runs
           where run.Gaps is not null
           let noise = Classes[Problem.Data[run.Members[0]].Class]
           select (run, noise.Drift, noise.DriftLength),
    ];
}

/// <summary>How the residuals of one fit count.</summary>
/// <param name="Covariance">Their covariance, with the robust weights in it.</param>
/// <param name="Independent">Each residual less the drift and its group's mean.</param>
/// <param name="Deviations">How far that stands out from its neighbours, in scales.</param>
/// <param name="RobustWeights">The factor on each weight.</param>
internal sealed record Weighing(NoiseCovariance Covariance, double[] Independent, double[] Deviations, double[] RobustWeights);
