using System.Text;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>
/// The dispersion data of Computer Programs in Seismology. A line is SURF96, the wave (R or L), the kind (C for phase velocity,
/// U for group velocity, G for attenuation), a flag, the mode, the period in s, and the velocity and its error in km/s.
/// </summary>
internal static class Surf96File
{
    public const string Name = "CPS SURF96";

    private const string Keyword = "SURF96";

    /// <summary>The share of a velocity that is written where its error is not known.</summary>
    private const double UnknownError = 0.01;

    public static IReadOnlyList<string> Extensions { get; } = [".d", ".dsp", ".disp", ".surf96"];

    public static bool Recognises(string path) => TextFile.Head(path).Lines('#').Remaining().Take(3).Any(IsPoint);

    /// <summary>The velocities as a table of ours, each on its own line of the file.</summary>
    public static Table AsTable(string path, Action<string>? warn)
    {
        var text = new StringBuilder();
        int lineNumber = 1, attenuations = 0;
        foreach (var line in TextFile.Read(path).Lines('#').Remaining().SkipWhile(line => !IsPoint(line)))
        {
            if (!IsPoint(line))
                throw line.Error("The line is not a point of SURF96.", "Write SURF96 R C X mode period velocity error.");
            if (line.Tokens[2] is "G" or "g")
            {
                attenuations++;
                continue;
            }

            double[] numbers = [line.Integer(4, "the mode"), line.Number(5, "the period"), line.Number(6, "the velocity")];
            text.Append('\n', line.LineNumber - lineNumber).AppendJoin('\t', [
                line.Tokens[1], line.Tokens[2], .. numbers.Select(number => NumberText.Format(number, 15)),
                NumberText.Format(line.Count > 7 ? line.Number(7, "the error") : 0, 15)]);
            lineNumber = line.LineNumber;
        }

        if (attenuations > 0)
            warn?.Invoke(FormattableString.Invariant($"{path}: {attenuations} values of attenuation are left out."));
        return Table.OfColumns(new(path, text.ToString()), "wave", "kind", "mode", "period_s", "velocity_km_s", "error_km_s");
    }

    public static void Write(string path, IReadOnlyList<DispersionCurve> curves, Action<string>? warn = null)
    {
        if (curves.DistinctBy(curve => curve.Record).Skip(1).Any())
            throw new InputException("SURF96 holds the curves of one place.", "Convert one record at a time, or write .csv.");
        if (curves.Any(curve => curve.Points.Any(point => !(point.Error > 0))))
            warn?.Invoke("SURF96 needs an error for each velocity, so 1% is written where there is none.");
        OutputFile.WriteText(path, writer =>
        {
            foreach (var (curve, point) in curves.SelectMany(curve => curve.Points.Select(point => (curve, point))))
            {
                double error = point.Error > 0 ? point.Error : UnknownError * point.Velocity;
                writer.WriteLine(string.Join(
                    ' ', Keyword, curve.Mode.Wave == WaveType.Love ? "L" : "R", curve.Kind == VelocityKind.Group ? "U" : "C", "X",
                    NumberText.Format(curve.Mode.Number), NumberText.Format(point.Period, 8),
                    NumberText.Format(point.Velocity / 1000, 8), NumberText.Format(error / 1000, 4)));
            }
        });
    }

    private static bool IsPoint(TextLine line) =>
        line.Count >= 7 && line.Tokens[0].Equals(Keyword, StringComparison.OrdinalIgnoreCase);
}
