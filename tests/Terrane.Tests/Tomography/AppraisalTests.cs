using Terrane.Earth;
using Terrane.Synthetics;
using Terrane.Tomography;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Tomography;

public class AppraisalTests
{
    private static readonly Lazy<(SyntheticSurvey Survey, FinishedRun Run)> Channel = new(() =>
    {
        var survey = RefractionSurvey.Make(2, OneThread);
        survey = survey with { Picks = survey.Picks with { Picks = [.. survey.Picks.Picks.Where((_, i) => i % 2 == 0)] } };
        return (survey, FinishedRun.Of(Invert(survey.Picks, new() { Spacing = 2 })));
    });

    private static double At(VelocityModel model, string field, double x, double depth) =>
        model.ValueAt(field, new(x, 0, model.Ground.DepthAt(x, 0) + depth));

    [Fact]
    public void TheTruthLiesWithinTwoDeviationsAtAboutNineCoveredNodesInTen()
    {
        var model = Ensemble.Run(Channel.Value.Run, 12, null, 1, OneThread).Model;
        var (layer, truth) = (model.Layers[0], Channel.Value.Survey.Truth);
        double Score(int node)
        {
            double exact = truth.ValueIn(0, Field.Vp, model.FromGrid(0, layer.Grid.Node(node)));
            return Math.Abs(layer.Fields[Field.Vp][node] - exact) / layer.Fields[Field.Deviation][node];
        }

        var covered = Enumerable.Range(0, layer.Grid.Count).Where(node => layer.Fields[Field.Coverage][node] > 0);
        double[] scores = [.. covered.Select(Score)];

        // A spread that was merely huge would pass the first check, and fail the second.
        Assert.InRange(scores.Count(score => score < 2) / (double)scores.Length, 0.87, 1);
        Assert.InRange(scores.Count(score => score < 0.5) / (double)scores.Length, 0.25, 0.7);
    }

    [Fact]
    public void SmallCheckersAreResolvedOnlyNearTheSurface()
    {
        var (boards, resolved) = new PatternTest(Channel.Value.Run, 1, OneThread).Checkerboards([8, 24], 0.15);
        Assert.True(boards[0].Correlation > 0.7 && boards[0].Correlation > boards[1].Correlation + 0.1);
        double Finest(double depth) => Enumerable.Range(10, 70).Count(x => At(resolved, Field.ResolvedSize, x, depth) < 9) / 70.0;
        Assert.True(Finest(1) > 0.4 && Finest(14) < 0.5 * Finest(1), $"{Finest(1)} and {Finest(14)}");
        Assert.True(double.IsNaN(At(resolved, Field.ResolvedSize, 5, 25)));
    }

    [Fact]
    public void ASpikeAndALayerCakeComeBackStrongerThanNoise()
    {
        var test = new PatternTest(Channel.Value.Run, 1, OneThread);
        double ground = Channel.Value.Run.Model.Ground.DepthAt(30, 0), noise = test.Noise().RecoveredRms;
        Assert.InRange(noise, 0.003, 0.04);
        Assert.InRange(At(test.Spikes([new(30, 0, ground + 2)], 10, 0.25).Model, Field.Recovered, 30, 2), 300 * noise, 25);
        Assert.InRange(test.LayerCake(6, 0.15).Correlation, 0.6, 1);
    }

    [Fact]
    public void SqueezingOutTheChannelSpoilsTheFitUntilItIsFreed()
    {
        var test = SqueezeTest.Run(Channel.Value.Run, at => at.X is > 40 and < 80, null, OneThread);
        Assert.Equal(0, At(test.Squeezed, Field.Recovered, 58, 8), 1e-4);
        Assert.True(test.SqueezedChi2 > 1.5 * test.FreedChi2);
        Assert.InRange(At(test.Freed, Field.Recovered, 58, 8), -60, -8);
    }

    [Fact]
    public void ResolutionFallsWithDepthAndMisfitTradesOffAgainstRoughness()
    {
        var appraisal = new LinearAppraisal(Channel.Value.Run, 1, OneThread);
        var model = appraisal.Resolution(LinearAppraisal.UsualProbes, 1).Model;

        // A node's resolution grows with its size, and deep nodes are the thicker, so they are compared for each metre.
        double[] levels = [.. model.Layers[0].Grid.Z.Nodes];
        double Thickness(double depth) => levels.First(level => level > depth) - levels.Last(level => level <= depth);
        double Mean(double depth) =>
            Enumerable.Range(30, 40).Average(x => At(model, Field.Resolution, x, depth)) / Thickness(depth);
        Assert.True(Mean(0.5) > 1.5 * Mean(14), $"{Mean(0.5)} and {Mean(14)}");
        Assert.Equal(0, At(model, Field.Resolution, 3, 24), 1e-3);

        var curve = appraisal.TradeOff();
        Assert.All(curve.Zip(curve.Skip(1)), pair =>
            Assert.True(pair.Second.Chi2 < pair.First.Chi2 && pair.Second.Roughness > pair.First.Roughness));
    }

    [Fact]
    public void APlannedSurveyCanBeTestedBeforeItHasTimes()
    {
        var plan = GradientLine().With((pick, _) => pick with { Time = double.NaN });
        var planned = FinishedRun.Of(Invert(plan, new() { StartingModel = TestRays.Gradient(500, 60, 100), MaxIterations = 0 }));
        Assert.InRange(new PatternTest(planned, 1, OneThread).Checkerboards([12], 0.1).Boards[0].Correlation, 0.6, 1);
        Assert.Throws<InputException>(() => SqueezeTest.Run(planned, _ => true, null, OneThread));
    }
}
