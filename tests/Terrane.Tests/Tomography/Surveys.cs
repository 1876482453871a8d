using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Tomography;

namespace Terrane.Tests.Tomography;

/// <summary>Small surveys whose times come from closed forms.</summary>
internal static class Surveys
{
    public static RunContext OneThread => RunContext.Default.Inner;

    public static TomographyResult Invert(PickSet picks, TomographySettings? settings = null, int threads = 1) =>
        TravelTimeTomography.Invert(
            picks, (settings ?? new()) with { Threads = threads }, null, TestContext.Current.CancellationToken);

    public static IReadOnlyList<PickFit> Predict(PickSet picks, VelocityModel model, TomographySettings? settings = null) =>
        TravelTimeTomography.Predict(picks, model, settings, null, TestContext.Current.CancellationToken);

    public static Position[] Row(double first, double last, int count, double depth = 0) =>
        [.. Axis.Even(first, last, count).Nodes.Select(x => new Position(x, 0, depth))];

    public static Point3 Point(Position position) => new(position.X, position.Y, position.Depth);

    /// <summary>Every source into every receiver, with normal noise of the stated error.</summary>
    public static PickSet Between(
        IEnumerable<Position> sources,
        IEnumerable<Position> receivers,
        Func<Position, Position, double> time,
        double error,
        string? phase = null)
    {
        var random = new RandomStream(phase?.Length ?? 0);
        var picks = sources.SelectMany(source => receivers.Select(receiver =>
            new Pick(source, receiver, time(source, receiver) + error * random.Normal()) { Error = error, Phase = phase }));
        return new([.. picks.Where(pick => !double.IsNaN(pick.Time))]);
    }

    /// <summary>Nine shots into 24 geophones over v = 500 m/s + 60 z.</summary>
    public static PickSet GradientLine(double error = 0.2e-3) =>
        Between(Row(-1, 47, 9), Row(0, 46, 24), InGradient(500, 60), error);

    public static Func<Position, Position, double> InGradient(double velocity, double gradient) =>
        (a, b) => TestRays.GradientTime(velocity, gradient, Point(a), Point(b));

    public static PickSet With(this PickSet set, Func<Pick, int, Pick> change) =>
        set with { Picks = [.. set.Picks.Select(change)] };

    public static PickSet AsRelative(this PickSet set) => set.With((pick, _) => pick with { IsRelative = true });

    public static PickSet And(this PickSet set, PickSet more) => set with { Picks = [.. set.Picks, .. more.Picks] };

    public static Dictionary<string, string> Meanings(string text) =>
        text.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
}
