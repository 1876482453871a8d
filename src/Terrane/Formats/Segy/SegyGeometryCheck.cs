using Terrane.Waveforms;
using static System.FormattableString;

namespace Terrane.Formats;

/// <summary>Faults of geometry that show only in the words of SEG-Y headers, judged from the first traces.</summary>
internal static class SegyGeometryCheck
{
    /// <summary>
    /// A scalar that shrinks a survey to a size that its records contradict, where the stored numbers themselves make sense.
    /// </summary>
    public static InputException? Scalar(IReadOnlyList<Trace> traces)
    {
        var headers = traces.Where(trace => trace.Source is not null).Select(trace => trace.Native).OfType<SegyTraceHeader>()
            .ToList();
        int[] scalars = [.. headers.Select(header => header.CoordinateScalar).Distinct().Order()];
        if (scalars is not [< -1, ..] || GeometryCheck.OutOfScale(traces) is null)
            return null;
        static SurveyPoint Stored(SegyTraceHeader header, SegyField x, SegyField y) => new(header[x], header[y]);
        Trace[] unscaled = [.. headers.Select(header => traces[0].Placed(
            Stored(header, SegyField.SourceX, SegyField.SourceY), Stored(header, SegyField.ReceiverX, SegyField.ReceiverY)))];
        if (GeometryCheck.OutOfScale(unscaled) is not null)
            return null;

        return new(
            Invariant($"The coordinate scalar (bytes 71-72) is {string.Join(" or ", scalars)}, which leaves a spread only ")
                + Invariant($"{traces.Max(trace => Math.Abs(trace.Offset ?? 0)):G2} m long, ")
                + "much as kilometres for metres would. "
                + Invariant($"Without it the spread is {unscaled.Max(trace => Math.Abs(trace.Offset!.Value)):0} long, ")
                + "which suits the records.",
            (scalars.Length == 1 ? Invariant($"Give --coordinate-scale {-scalars[0]}, or ") : "Give ") + "--coordinate-scalar 1."
                + (headers[0].Dialect.File is { StatesUnit: true } ? ""
                    : " The file states no unit; if it is in feet, add --length-unit ft."));
    }

    /// <summary>
    /// The numbers of a 3-D cube's lines, where one offset's traces fill a grid in bytes 189 and 193; else null.
    /// </summary>
    public static (Extent Inlines, Extent Crosslines)? Cube(IReadOnlyList<Trace> traces)
    {
        var cells = traces.Select(trace => trace.Native).OfType<SegyTraceHeader>()
            .Select(header => (Inline: header[SegyField.Inline], Crossline: header[SegyField.Crossline])).ToList();
        long inlines = cells.DistinctBy(cell => cell.Inline).Count(),
            crosslines = cells.DistinctBy(cell => cell.Crossline).Count();
        return Math.Min(inlines, crosslines) > 1 && Math.Max(inlines, crosslines) > 2 && inlines * crosslines <= 2 * cells.Count
            && cells.Distinct().Count() == cells.Count && traces.All(trace => trace.Offset == traces[0].Offset)
            ? (cells.Aggregate(Extent.Empty, (range, cell) => range.With(cell.Inline)),
                cells.Aggregate(Extent.Empty, (range, cell) => range.With(cell.Crossline)))
            : null;
    }

    /// <summary>What to say where a cube is given in place of a line.</summary>
    public static InputException? NotALine(IReadOnlyList<Trace> traces) => Cube(traces) is var (inlines, crosslines)
        ? new(
            Invariant($"This is a 3-D cube, with inlines {inlines.Least} to {inlines.Greatest} ")
                + Invariant($"and crosslines {crosslines.Least} to {crosslines.Greatest}."),
            Invariant($"Take one line from it, as with --inline {inlines.Least} or --crossline {crosslines.Least}."))
        : null;
}
