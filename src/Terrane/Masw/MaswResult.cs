using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Masw;

/// <summary>The curves, profiles and section of a line.</summary>
public sealed class MaswResult
{
    private const int ImageVelocities = 240, ImageColumns = 240;

    private readonly MaswSettings settings;

    internal MaswResult(
        MaswSettings settings, IReadOnlyList<Sounding> soundings, ShearSection? section, IReadOnlyList<string> warnings) =>
        (this.settings, Soundings, Section, Warnings) = (settings, soundings, section, warnings);

    /// <summary>The profile of each record that is not flagged, in order along the line.</summary>
    public IReadOnlyList<ShearProfile> Profiles =>
        field ??= [.. Soundings.Select(sounding => sounding.Profile).OfType<ShearProfile>()];

    /// <summary>Every record, in order along the line.</summary>
    internal IReadOnlyList<Sounding> Soundings { get; }

    /// <summary>What was left out or is in doubt.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Null if the profiles are all in one place.</summary>
    internal ShearSection? Section { get; }

    /// <summary>One record at each of the spread lengths that were asked to be compared.</summary>
    internal IReadOnlyList<Sounding> Comparison { get; init; } = [];

    /// <summary>The check of every saturated layer; empty unless an earthquake was given.</summary>
    internal IReadOnlyList<(Sounding Sounding, LiquefactionPoint Point)> Liquefaction => field ??=
        settings is { Shaking: { } shaking, WaterTable: { } waterTable }
            ? [.. Soundings.Where(sounding => sounding.Profile is not null)
                .SelectMany(sounding => Masw.Liquefaction.Of(sounding.Profile!, waterTable, shaking)
                    .Select(point => (sounding, point)))]
            : [];

    /// <summary>
    /// The site as a whole: the median profile's Vs30 and ground type, with the median ends of the profiles' ranges.
    /// </summary>
    internal SiteFigures Site
    {
        get
        {
            var sites = Profiles.Select(profile => profile.Site).OrderBy(site => site.Vs30).ToList();
            var middle = sites[(sites.Count - 1) / 2];
            return middle with
            {
                Low = Math.Min(middle.Vs30, Statistics.Median(sites.Select(site => site.Low))),
                High = Math.Max(middle.Vs30, Statistics.Median(sites.Select(site => site.High))),
                IsExtrapolated = 2 * sites.Count(site => site.IsExtrapolated) >= sites.Count,
            };
        }
    }

    /// <summary>The axes that all of a line's images share, which frame its picks.</summary>
    private ImageFrame Frame => field ??= FramePicks();

    /// <summary>
    /// Vs in m/s on the section, at a distance along the line and a depth below the ground; NaN where it is unknown.
    /// </summary>
    public double VsAt(double distance, double depth) =>
        Section is { Grid: var grid } section && distance >= grid.X.First && distance <= grid.X.Last && depth >= 0
        && grid.X.Interpolate(section.Reach, distance) is > 0 and var reach && depth <= reach
            ? grid.Interpolate(section.Vs, new(distance, 0, depth))
            : double.NaN;

    /// <summary>A record's image, made when it is wanted.</summary>
    internal DispersionImage? ImageOf(Sounding sounding)
    {
        var spectra = RecordSpectra.Of(sounding.Record, settings);
        return spectra.Frequencies.Length < 2
            ? null : DispersionImage.Of(spectra, Frame.Highest, Frame.Velocities, ImageColumns);
    }

    private ImageFrame FramePicks()
    {
        var picks = Soundings.Concat(Comparison).SelectMany(each => each.Curves.Take(1)).SelectMany(curve => curve.Picks)
            .ToList();
        double Range(Func<CurvePick, double> value, double fraction, double otherwise) =>
            picks.Count > 0 ? Statistics.Quantile(picks.Select(value), fraction) : otherwise;

        double slowest = settings.MinVelocity ?? 0.5 * Range(pick => pick.Velocity, 0.005, 100);
        double fastest = settings.MaxVelocity ?? Math.Max(1.3 * Range(pick => pick.Velocity, 0.99, 800), 5.5 * slowest);
        return new(
            settings.MaxFrequency ?? 1.5 * Range(pick => pick.Frequency, 0.99, 80),
            Axis.Even(Math.Min(slowest, fastest / 2), fastest, ImageVelocities));
    }

    private sealed record ImageFrame(double Highest, Axis Velocities);
}
