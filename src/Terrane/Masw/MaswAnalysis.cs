using Terrane.Earth;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Waveforms;
using static System.FormattableString;

namespace Terrane.Masw;

/// <summary>
/// Multichannel analysis of surface waves: shot gathers to dispersion curves, shear-velocity profiles and a section.
/// </summary>
public static class MaswAnalysis
{
    /// <summary>A model that misses its picks by this many errors, RMS, is no layered explanation of them.</summary>
    private const double WorstMisfit = 3;

    /// <summary>Picks and inverts each record. One whose image is scattered gives no profile, and a warning says why.</summary>
    /// <exception cref="InputException">A setting is out of range, or the gathers have no geometry or too
    /// few channels.</exception>
    public static MaswResult Run(
        ShotRecords records, MaswSettings? settings = null, IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellation = default) =>
        Run(records.Gathers, settings ?? new(), RunContext.Of(settings?.Threads, progress, cancellation));

    internal static MaswResult Run(IReadOnlyList<Gather> gathers, MaswSettings settings, RunContext run)
    {
        settings.Validate();
        var warnings = new List<string>();
        var records = SpreadCutter.Cut(gathers, settings, warnings.Add);
        var frame = LineOf(records);
        var own = OwnCurves(records, settings.Curves);
        var pickings = run.Share("picks", "Picking dispersion curves", records.Count, MaswPacking.Pickings)
            .Map(i => Pick(records[i], settings));
        var soundings = records.Zip(pickings, (record, picking) => Place(record, picking, frame))
            .OrderBy(sounding => sounding.Distance).ToList();
        warnings.AddRange(MaswChecks.OfScale(soundings));
        soundings = soundings.ConvertAll(sounding => settings.Edits?.GetValueOrDefault(sounding.Name) is { } edited
            ? sounding with { Picking = Edited(edited), IsUserCurve = true }
            : own.TryGetValue(sounding.Name, out var curves) ? sounding with { Picking = new(curves), IsUserCurve = true }
            : sounding);

        soundings = Invert(soundings, settings, run);
        var section = ShearSection.Of(soundings, frame, settings.VpModel);
        warnings.AddRange(MaswChecks.OfResults(soundings, settings));
        if (section?.Poisson?.Where((ratio, node) => section.IsKnown(node) && float.IsNaN(ratio)).Any() == true)
            warnings.Add("In places the Vp model is absent or under 1.41 Vs. Poisson's ratio is left blank there.");
        return new(settings, soundings, section, warnings)
        {
            Comparison = Compare(gathers, soundings, frame, settings, warnings.Add),
        };
    }

    /// <summary>The records with their automatic picks, which frame their images, but with no profiles.</summary>
    internal static MaswResult Images(IReadOnlyList<Gather> gathers, MaswSettings settings, RunContext run)
    {
        var records = SpreadCutter.Cut(gathers, settings, _ => { });
        var frame = LineOf(records);
        return new(settings, [.. run.Map(records.Count, i => Measure(records[i], frame, settings)).OrderBy(one => one.Distance)],
            null, []);
    }

    private static Picking Edited(DispersionCurve[] curves) => new(
        [.. curves.Select(PickedCurve.From)],
        curves.Sum(curve => curve.Points.Count) switch
        {
            0 => "you rejected it",
            < 3 => "your curve has fewer than three points",
            _ => null,
        });

    private static Sounding Measure(SpreadRecord record, ProfileFrame frame, MaswSettings settings) =>
        Place(record, Pick(record, settings), frame);

    private static Picking Pick(SpreadRecord record, MaswSettings settings)
    {
        var spectra = RecordSpectra.Of(record, settings);
        return CurvePicker.Pick(spectra, settings) with { Moveout = spectra.Record.Moveout };
    }

    private static Sounding Place(SpreadRecord record, Picking picking, ProfileFrame frame) =>
        new(record, picking, frame.ToLocal(new(record.Middle.X, record.Middle.Y, 0)).X);

    private static List<Sounding> Invert(List<Sounding> soundings, MaswSettings settings, RunContext run)
    {
        var sound = soundings.FindAll(sounding => sounding.Flag is null);
        if (settings.VpModel is { } model
            && (!model.Has(Wave.P) || !soundings.Exists(s => VpColumn.At(model, s.Middle) is not null)))
            throw new InputException(
                "The Vp model has no P velocity beneath this line.", "Give a tomography in the same coordinates.");

        var profiles = sound.Zip(LineInversion.Run(sound, settings, run))
            .ToDictionary(pair => pair.First.Name, pair => pair.Second);
        return soundings.ConvertAll(sounding => profiles.GetValueOrDefault(sounding.Name) switch
        {
            { Misfit: > WorstMisfit } profile when !sounding.IsUserCurve && settings.Iterations > 0 => sounding with
            {
                Picking =
                    sounding.Picking with { Flag = Invariant($"no layered model fits its curve (misfit {profile.Misfit:F1})") },
            },
            var profile => sounding with { Profile = profile },
        });
    }

    private static ProfileFrame LineOf(List<SpreadRecord> records) => ProfileFrame.Through(
        [.. records.SelectMany(record => record.Traces).Select(trace => trace.Receiver!.Value.ToPosition())]);

    /// <summary>The user's curves by record. One that names no record stands for all that have none of their own.</summary>
    private static Dictionary<string, List<PickedCurve>> OwnCurves(
        List<SpreadRecord> records, IReadOnlyList<DispersionCurve> curves)
    {
        CurveChecks.RequireUnits(curves);
        var named = curves.Where(curve => curve.Kind == VelocityKind.Phase)
            .ToLookup(curve => curve.Record ?? "", StringComparer.OrdinalIgnoreCase);
        if (curves.Count > 0 && named.Count == 0)
            throw new InputException("The curves given are group velocities.", "Give phase velocities, as the images show.");
        var known = records.Select(record => record.Name).Append("").ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (named.FirstOrDefault(group => !known.Contains(group.Key)) is { } stray)
        {
            throw new InputException(
                $"A curve is given for '{stray.Key}', but no record has that name.",
                $"Use the names in curves.csv, such as '{records[0].Name}', with the same spread options.");
        }

        if (named.FirstOrDefault(group => group.Sum(curve => curve.Points.Count) < 3) is not null)
            throw new InputException("A curve given has fewer than three points.", "Add points, or remove the curve.");
        return records.Select(record => (record.Name, Curves: named[named.Contains(record.Name) ? record.Name : ""]))
            .Where(entry => entry.Curves.Any())
            .ToDictionary(entry => entry.Name, entry => entry.Curves.OrderBy(curve => curve.Mode.Number).Select(PickedCurve.From)
                .ToList());
    }

    /// <summary>The longest side near the middle of the line, cut to each of the lengths asked for.</summary>
    private static List<Sounding> Compare(
        IReadOnlyList<Gather> gathers, List<Sounding> soundings, ProfileFrame frame, MaswSettings settings, Action<string> warn)
    {
        if (settings.CompareSpreads.Count == 0)
            return [];

        var (name, side) = soundings.OrderBy(sounding => Math.Abs(sounding.Distance - soundings[soundings.Count / 2].Distance))
            .Take(16)
            .Select(sounding => (sounding.Name, Side: SpreadCutter.WholeSide(gathers, sounding.Record, settings)))
            .MaxBy(entry => entry.Side.Count);
        var whole = new SpreadRecord(name, side);
        var compared = new List<Sounding>();
        foreach (double length in settings.CompareSpreads.Order())
        {
            int count = whole.Offsets.Count(offset => offset - whole.Offsets[0] <= length + whole.Spacing / 4);
            if (count < SpreadCutter.FewestChannels || length > whole.Length + 1.5 * whole.Spacing)
                warn(Invariant($"A spread of {length:G4} m is not compared: it is too short, or longer than {name}."));
            else
                compared.Add(Measure(new(name, side[..count]), frame, settings));
        }

        return compared;
    }
}
