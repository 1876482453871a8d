using Terrane.Earth;
using Terrane.Numerics;
using static Terrane.Tomography.Plausible;

namespace Terrane.Tomography;

/// <summary>
/// Finds mistakes in the positions by trying each one undone: the times then fit a simple gradient far better than they do
/// with the positions as given.
/// </summary>
internal static class PositionCheck
{
    private const int MostPicks = 150, FewestPicks = 12;

    /// <summary>Below this relative misfit there is nothing to explain.</summary>
    private const double Negligible = 0.006;

    /// <summary>How many times better the fit must be, for a warning and for a refusal.</summary>
    private const double Suspicious = 1.8, Certain = 4;

    /// <summary>In a network smaller than this, m, the slow soil that follows the relief hides what heights do.</summary>
    private const double SmallestNetwork = 1e3;

    public static void Require(Survey survey, Action<string> warn)
    {
        var direct = survey.Direct();
        string? label = direct.Length == 0 ? null : direct.CountBy(one => one.Label).MaxBy(count => count.Value).Key;
        Pick[] sample = [.. Statistics.Selection(Array.FindAll(direct, one => one.Label == label), MostPicks)
            .Select(one => survey.Picks.Picks[one.Pick])];
        var coordinates = survey.Picks.Coordinates;
        var mistakes = sample.Length < FewestPicks ? [] : Candidates(sample, coordinates).ToList();

        // Times that are too long for any wave could be made to fit by moving the stations anywhere far off.
        double given = mistakes.Count == 0 || SpeedOf(direct) < Slowest ? 0 : Misfit(sample, coordinates);
        if (given < Negligible)
            return;

        var (best, misfit) = mistakes.Select(mistake => (mistake, Misfit: Misfit([.. sample.Select(mistake.Undo)], coordinates)))
            .MinBy(trial => trial.Misfit);
        string cause = $"The times fit the positions far better {best.Condition}.";
        if (double.IsInfinity(given) ? misfit < 0.25 : misfit * Certain < given && given > 0.05)
            throw new InputException(cause, best.Remedy, sample[0].Origin?.File);
        if (double.IsFinite(given) && misfit * Suspicious < given)
        {
            warn($"{cause} {best.Remedy}");
        }
        else if (coordinates == Coordinates.Geographic && Overhead(sample) is > 1e3 and var height)
        {
            warn($"Most sources are over {Length(height)} above every station. If they are earthquakes, their depths have the "
                + "wrong sign: depth is positive down.");
        }
    }

    private static IEnumerable<Mistake> Candidates(Pick[] sample, Coordinates coordinates)
    {
        const string Table = "Correct that table, or the names of its columns.";
        static Position Swapped(Position at) => at with { X = at.Y, Y = at.X };
        static Func<Position, Position> Times(double factor) => at => at with { Depth = factor * at.Depth };
        double[] sources = [.. sample.Select(pick => pick.Source.Depth)];
        double[] receivers = [.. sample.Select(pick => pick.Receiver.Depth)];
        double offset = Statistics.Median(sample.Select(pick => pick.Source.DistanceTo(pick.Receiver, coordinates)));
        bool areMirrored = sources.Min() > 0 ? receivers.Max() < 0 : sources.Max() < 0 && receivers.Min() > 0;
        if (coordinates == Coordinates.Cartesian)
        {
            if (areMirrored)
                yield return new(
                    "if the sources' or the receivers' depths change sign", "Name each column depth or elevation.", Times(-1));
            yield break;
        }

        yield return new("if the stations' latitudes and longitudes are swapped", Table, Receiver: Swapped);
        yield return new("if the sources' latitudes and longitudes are swapped", Table, Swapped);
        yield return new("if all latitudes and longitudes are swapped", "Correct the names of the columns.", Swapped, Swapped);
        yield return new(
            "if the longitudes of one table change sign", "Give west as negative in both.", at => at with { X = -at.X });
        yield return new(
            "if the latitudes of one table change sign", "Give south as negative in both.", at => at with { Y = -at.Y });
        if (offset < SmallestNetwork && !areMirrored)
            yield break;

        yield return Overhead(sample) > 0
            ? new("if the sources' depths change sign", "Depth is positive down, and elevation up. " + Table, Times(-1))
            : new("if the stations' heights change sign", "Elevation is positive up. " + Table, Receiver: Times(-1));
        if (sources.Max() > sources.Min() && sources.Max(Math.Abs) < Deepest / 1e3)
            yield return new("if the sources' depths are km, not metres", "Name the column depth_km.", Times(1e3));
        if (receivers.Max() > receivers.Min() && receivers.Max(Math.Abs) < Highest / 1e3)
            yield return new(
                "if the stations' heights are km, not metres", "Name the column elevation_km.", Receiver: Times(1e3));
        if (receivers.Max() - receivers.Min() > Highest / 3)
            yield return new(
                "if the stations' heights are metres, not km", "Name the column elevation_m.", Receiver: Times(1e-3));
    }

    /// <summary>How far the usual source is above the highest receiver and the sea, m.</summary>
    private static double Overhead(Pick[] sample) =>
        sample.Min(pick => pick.Receiver.Depth < 0 ? pick.Receiver.Depth : 0)
        - Statistics.Median(sample.Select(pick => pick.Source.Depth));

    /// <summary>The median relative error of the times in the gradient that fits them best; infinite if no wave could.</summary>
    private static double Misfit(Pick[] sample, Coordinates coordinates)
    {
        if (coordinates == Coordinates.Geographic
            && sample.Any(pick => Math.Abs(pick.Source.Y) > 90 || Math.Abs(pick.Receiver.Y) > 90))
            return double.PositiveInfinity;

        static double DepthOf(Position at) => double.IsNaN(at.Depth) ? 0 : at.Depth;
        double top = sample.Min(pick => Math.Min(DepthOf(pick.Source), DepthOf(pick.Receiver)));
        TimedPath[] paths = Array.ConvertAll(sample, pick =>
        {
            double a = DepthOf(pick.Source) - top, b = DepthOf(pick.Receiver) - top;
            return new TimedPath(pick.Source.DistanceTo(pick.Receiver, coordinates), Math.Min(a, b), Math.Max(a, b), pick.Time);
        });
        return IsSpeed(Statistics.Median(paths.Select(path => path.Length / path.Time)))
            ? Statistics.Median(paths.Select(GradientFit.To(paths).Misfit))
            : double.PositiveInfinity;
    }

    /// <summary>A mistake: the change to the sources or the receivers that would undo it, and what to tell the user.</summary>
    private sealed record Mistake(
        string Condition, string Remedy, Func<Position, Position>? Source = null, Func<Position, Position>? Receiver = null)
    {
        public Pick Undo(Pick pick) => pick with
        {
            Source = Source?.Invoke(pick.Source) ?? pick.Source,
            Receiver = Receiver?.Invoke(pick.Receiver) ?? pick.Receiver,
        };
    }
}
