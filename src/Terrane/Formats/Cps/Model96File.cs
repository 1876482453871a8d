using System.Text;

namespace Terrane.Formats;

/// <summary>
/// The layered model of Computer Programs in Seismology (Herrmann, 2013, SRL 84, 1081): eleven lines of keywords, a heading,
/// and for each layer H VP VS RHO QP QS ETAP ETAS FREFP FREFS in km, km/s and g/cm³. A transversely isotropic layer has a second
/// line VPH VSH VPF, where Love's modulus F = ρ VPF².
/// </summary>
internal static class Model96File
{
    public const string Name = "CPS model96";

    /// <summary>What its programs are compiled for.</summary>
    private const int MostLayers = 200;

    private const int KeywordLines = 11;

    public static bool IsExtension(string path) => InputFile.Extension(path) is ".mod" or ".model96" or ".m96";

    public static bool Recognises(string path) =>
        Keywords(path) is var lines && lines.Exists(line => Says(line, "MODEL")) && lines.Exists(line => Says(line, "KGS"));

    public static bool IsSpherical(string path) =>
        Recognises(path) && Keywords(path).Exists(line => Says(line, "SPHERICAL EARTH"));

    /// <summary>The layers as a table of ours, each on its own line of the file.</summary>
    public static Table AsTable(string path, Action<string>? warn)
    {
        var lines = TextFile.Read(path).Lines('#').Remaining().ToList();
        int units = lines.FindIndex(line => Says(line, "KGS"));
        var keywords = lines.Skip(units - 1).Take(5).ToList();
        if (keywords.Find(line => Says(line, "ANISOTROPIC") || Says(line, "2-D") || Says(line, "3-D") || Says(line, "VARIABLE"))
            is { } other)
        {
            throw other.Error(
                $"A model96 file that says {NumberText.Quote(other.Text.Trim())} is not read.",
                "Give 1-D layers of constant velocity, isotropic or transversely so.");
        }

        bool isTransverse = keywords.Exists(line => Says(line, "TRANSVERSE"));
        var rows = lines.Skip(units).SkipWhile(line => !line.StartsWithNumbers(4)).Chunk(isTransverse ? 2 : 1).ToList();
        if (rows.Count == 0 || rows[^1].Length < (isTransverse ? 2 : 1))
            throw lines[^1].Error("The model ends before its half-space.", "Check that the file is whole.");
        if (rows.Exists(row => row[0].Count >= 10 && Optional(row[0], 4) + Optional(row[0], 5) > 0
            && (Optional(row[0], 6) != 0 || Optional(row[0], 7) != 0 || Optional(row[0], 9) is not (0 or 1))))
            warn?.Invoke($"{path}: Q is read as constant, without its exponents and reference frequencies.");

        // A layer of negative thickness lies above the datum.
        double top = rows.SkipLast(1).Sum(row => Math.Min(row[0].Number(0, "the thickness"), 0));
        var text = new StringBuilder("top_km\tvp_km_s\tvs_km_s\tdensity_g_cm3\tqp\tqs\tvph_km_s\tvsh_km_s\teta");
        int lineNumber = 1;
        foreach (var row in rows)
        {
            double vp = row[0].Number(1, "Vp"), vs = row[0].Number(2, "Vs");
            var (vph, vsh) = isTransverse ? (row[1].Number(0, "VPH"), row[1].Number(1, "VSH")) : (vp, vs);
            double eta = isTransverse ? Math.Pow(row[1].Number(2, "VPF"), 2) / (vph * vph - 2 * vs * vs) : 1;
            double[] cells = [top, vp, vs, row[0].Number(3, "density"), Quality(row[0], 4), Quality(row[0], 5), vph, vsh, eta];
            text.Append('\n', row[0].LineNumber - lineNumber).AppendJoin('\t', cells.Select(cell => NumberText.Format(cell, 15)));
            (lineNumber, top) = (row[0].LineNumber, top + Math.Abs(row[0].Number(0, "the thickness")));
        }

        return Table.Parse(new(path, text.ToString()));
    }

    /// <param name="path">Where to write.</param>
    /// <param name="model">The last layer is the half-space.</param>
    /// <param name="warn">Told if CPS would not take so many layers.</param>
    public static void Write(string path, LayerTable model, Action<string>? warn = null)
    {
        if (model.Layers.Length > MostLayers)
            warn?.Invoke($"The model has {model.Layers.Length} layers, and the programs of CPS take {MostLayers}.");
        bool isTransverse = model.Layers.Any(layer => !layer.IsIsotropicInPlane || layer.Vsh != layer.Vs);
        List<string> lines =
        [
            "MODEL.01", "Written by Terrane", isTransverse ? "TRANSVERSE ISOTROPIC" : "ISOTROPIC", "KGS",
            model.IsRadial ? "SPHERICAL EARTH" : "FLAT EARTH", "1-D", "CONSTANT VELOCITY",
            .. Enumerable.Range(8, KeywordLines - 7).Select(number => FormattableString.Invariant($"LINE{number:D2}")),
            $"H(KM) {(isTransverse ? "VPV(KM/S) VSV(KM/S)" : "VP(KM/S) VS(KM/S)")} RHO(GM/CC) QP QS ETAP ETAS FREFP FREFS",
            .. isTransverse ? ["VPH(KM/S) VSH(KM/S) VPF(KM/S)"] : Array.Empty<string>(),
        ];
        foreach (var layer in model.Layers)
        {
            // 1 / Qp = w / Qμ + (1 − w) / Qκ with w = 4β² / 3α², and zero stands for no loss.
            static double Inverse(double value) => value > 0 ? 1 / value : 0;
            double w = 4.0 / 3 * Math.Pow(layer.Vs / layer.Vp, 2);
            double qp = Inverse(w * Inverse(layer.QMu) + (1 - w) * Inverse(layer.QKappa)), qs = Inverse(Inverse(layer.QMu));
            lines.Add(Row(layer.Thickness / 1e3, layer.Vp / 1e3, layer.Vs / 1e3, layer.Density / 1e3, qp, qs, 0, 0, 1, 1));
            double f = layer.Eta * (layer.Vph * layer.Vph - 2 * layer.Vs * layer.Vs);
            if (isTransverse)
                lines.Add(Row(layer.Vph / 1e3, layer.Vsh / 1e3, Math.Sqrt(Math.Max(f, 0)) / 1e3));
        }

        OutputFile.WriteText(path, writer => lines.ForEach(writer.WriteLine));
    }

    private static List<TextLine> Keywords(string path) => [.. TextFile.Head(path, 2048).Lines().Remaining().Take(KeywordLines)];

    private static string Row(params double[] values) =>
        string.Concat(values.Select(value => $" {NumberText.Format(value, 8),11}"));

    private static bool Says(TextLine line, string keyword) =>
        string.Join(' ', line.Tokens).StartsWith(keyword, StringComparison.OrdinalIgnoreCase);

    private static double Optional(TextLine line, int index) => index < line.Count ? line.Number(index, "a number") : 0;

    /// <summary>A value below one is 1 / Q, and zero is no loss.</summary>
    private static double Quality(TextLine line, int index) => Optional(line, index) is var q && q is > 0 and < 1 ? 1 / q : q;
}
