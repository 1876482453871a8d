using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tomography;

namespace Terrane.Cli;

/// <summary>The tables that a tomography writes.</summary>
internal static class TomoTables
{
    public const string Residuals = "residuals.csv";

    /// <summary>Digits of a computed time: a microsecond in a minute.</summary>
    private const int Digits = 8;

    public static void Write(TomographyResult result, Invocation run)
    {
        var picks = result.Problem.Survey.Picks;
        PickFit[] outliers = [.. result.Fits.Where(fit => fit.IsOutlier)];
        Of(picks, result.Fits).Write(run.Product(Residuals));
        Of(picks, outliers).Add("weight_kept", null, outliers.Select(fit => fit.RobustWeight), 3)
            .Write(run.Product("outliers.csv"));
        Reciprocals(picks, result.Reciprocals).Write(run.Product("reciprocals.csv"));
        if (result.Problem.Settings.Relocate)
            Relocations(picks, result.Sources).Write(run.Product(TimeTermFiles.Relocated));
        else if (result.Sources.Count > 0)
            Terms(picks, result.Sources, "source").Write(run.Product(TimeTermFiles.Sources));
        if (result.Stations.Count > 0)
        {
            Terms(picks, result.Stations, "station").Add("wave", result.Stations.Select(term => term.Wave.ToString()))
                .Write(run.Product(TimeTermFiles.Stations));
        }
    }

    /// <summary>Picks with the errors that they were given, their predictions and their residuals.</summary>
    public static TableWriter Of(PickSet picks, IReadOnlyList<PickFit> fits)
    {
        Pick Used(PickFit fit) => fit.Observation is { Error: > 0 } used ? fit.Pick with { Error = used.Error } : fit.Pick;
        return PickTableWriter.Of(picks with { Picks = [.. fits.Select(Used)] })
            .Add("predicted", Unit.Second, fits.Select(fit => fit.Predicted), Digits)
            .Add("residual", Unit.Second, fits.Select(fit => fit.Residual), Digits)
            .Add("note", fits.Select(fit => fit.Note ?? (fit.IsOutlier ? "outlier" : null)));
    }

    private static TableWriter Reciprocals(PickSet picks, IReadOnlyList<ReciprocalPair> pairs) =>
        PickTableWriter.Of(picks with { Picks = [.. pairs.Select(pair => picks.Picks[pair.Forward])], ExtraColumns = [] })
            .Add("reverse_time", Unit.Second, pairs.Select(pair => picks.Picks[pair.Reverse].Time))
            .Add("mismatch", Unit.Second, pairs.Select(pair => pair.Mismatch), Digits)
            .Add("mismatch_error", Unit.Second, pairs.Select(pair => pair.Error), 4)
            .Add("suspect", pairs.Select(pair => pair.IsSuspect ? 1 : 0));

    private static TableWriter Terms(PickSet picks, IReadOnlyList<TimeTerm> terms, string owner) =>
        Placed(picks, terms, owner).Add("delay", Unit.Second, terms.Select(term => term.Delay), 5)
            .Add("picks", terms.Select(term => term.Picks));

    private static TableWriter Relocations(PickSet picks, IReadOnlyList<TimeTerm> terms)
    {
        var table = Placed(picks, terms, "event").Add("origin_shift", Unit.Second, terms.Select(term => term.Delay), 5);
        PositionColumns.Write(table, "given_", [.. terms.Select(term => term.Given)], StyleOf(picks));
        return table.Add("picks", terms.Select(term => term.Picks));
    }

    private static TableWriter Placed(PickSet picks, IReadOnlyList<TimeTerm> terms, string owner)
    {
        var table = new TableWriter().Add(owner, terms.Select((term, i) => term.Name ?? NumberText.Format(i + 1, 9)));
        PositionColumns.Write(table, "", [.. terms.Select(term => term.Found)], StyleOf(picks));
        return table;
    }

    private static PositionStyle StyleOf(PickSet picks) => new(
        picks.Coordinates, picks.LengthUnit, picks.Picks.Any(pick => pick.Source.Y != 0 || pick.Receiver.Y != 0),
        picks.UsesElevation);
}
