using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// rayinvr's v.in, alone or at the end of r.in. Each layer has three lists: the depth of its top, and the velocities at its top
/// and base, between which velocity is linear in depth. A last list gives the bottom.
/// </summary>
internal static class RayinvrModel
{
    /// <summary>Depths are written to 10 m, so boundaries that are meant to touch may cross by this much.</summary>
    private const double Rounding = 20;

    public static bool Recognises(string path) =>
        Body(TextFile.Head(path).Records()).Remaining().Take(4).ToList() is [var x, var values, var flags, var next]
        && Attempt.To(() =>
            (NodeList.Numbers(x), NodeList.Numbers(values), NodeList.Numbers(flags)) is ([1, _, ..] first, [0 or 1, ..] second,
                var third)
            && first.Length == second.Length && (third.Length < first.Length || flags.LineNumber > values.LineNumber + 1)
            && next.StartsWithNumbers(1));

    public static VelocityModel Read(string path, Action<string>? warn)
    {
        var lines = Body(TextFile.Read(path).Records());
        List<NodeList> tops = [ReadList(lines, 1)];
        List<(NodeList Upper, NodeList Lower)> velocities = [];
        do
        {
            var upper = ReadVelocities(lines, tops.Count, velocities.Count > 0 ? velocities[^1].Lower : null);
            velocities.Add((upper, ReadVelocities(lines, tops.Count, upper)));
            tops.Add(Below(tops[^1], ReadList(lines, tops.Count + 1), () => warn?.Invoke(
                FormattableString.Invariant(
                    $"{path}: the base of layer {tops.Count} rises above its top, where the layer was pinched out."))));
        }
        while (!lines.AtEnd);

        double bottom = tops[^1].Values.Max();
        velocities[^1] =
            (velocities[^1].Upper, Continued(velocities[^1].Upper, velocities[^1].Lower, tops[^2], tops[^1], bottom));
        var layers = velocities.Select(layer => LayerOf(layer.Upper, layer.Lower)).ToArray();
        bool hasSea = layers.Length > 1 && Math.Abs(tops[0].Values.Max()) <= Rounding
            && layers[0].Fields[Field.Vp].All(velocity => DepthProfile.IsWaterSpeed(velocity));
        layers[0] = layers[0] with { IsWater = hasSea };
        return new(new ProfileFrame(), tops[..^1].Select(top => top.ToSurface()), layers, bottom);
    }

    /// <summary>Passes over the namelists and headings of r.in.</summary>
    private static LineReader Body(LineReader lines)
    {
        if (lines.Peek()?.Text.TrimStart() is ['&', ..])
        {
            while (lines.Peek() is { } line
                && !(line.Tokens[0] == "1" && line.StartsWithNumbers(2) && !line.Text.Contains(',', StringComparison.Ordinal)))
                lines.NextOrBlank();
        }
        return lines;
    }

    private static NodeList ReadList(LineReader lines, int layer)
    {
        List<double> x = [], values = [];
        var first = lines.Peek();
        for (bool continues = true; continues;)
        {
            TextLine upper = lines.Next(FormattableString.Invariant($"the next list of layer {layer}")),
            lower = lines.Next("the values of a list");
            double[] places = NodeList.Numbers(upper), numbers = NodeList.Numbers(lower);
            if (places.Length < 2 || places[0] != layer)
                throw upper.Error(
                    FormattableString.Invariant($"A list of layer {layer} should start here."),
                    "Check for a missing or extra line above.");
            if (numbers.Length != places.Length || numbers[0] is not (0 or 1))
                throw lower.Error("The line should have 0 or 1, and then a value for each x above it.", "Correct it.");
            x.AddRange(places[1..]);
            values.AddRange(numbers[1..]);
            continues = numbers[0] == 1;

            // The flags only steer rayinvr's own inversion. The bottom has none.
            if (lines.Peek() is { } flags && !flags.Text.Contains('.', StringComparison.Ordinal)
                && (flags.LineNumber == lower.LineNumber + 1
                    || (flags.Count == places.Length - 1 && flags.Tokens.All(flag => flag is "0" or "1" or "-1"))))
            {
                lines.NextOrBlank();
            }
        }
        return NodeList.Of(x, values, first!);
    }

    private static NodeList ReadVelocities(LineReader lines, int layer, NodeList? referredTo)
    {
        var line = lines.Peek();
        var list = ReadList(lines, layer);
        if (list.IsReference && referredTo is not null)
            return referredTo;
        return list.Values.Select(value => ModelFields.Fault(value))
            .FirstOrDefault(fault => fault is not null) is var (cause, remedy)
            ? throw line!.Error(cause, remedy)
            : list;
    }

    private static NodeList Below(NodeList above, NodeList boundary, Action crossed)
    {
        var x = NodeList.Union(above, boundary);
        double overlap = x.Nodes.Max(at => above.At(at) - boundary.At(at));
        if (overlap > Rounding)
            crossed();
        return overlap <= 1e-6 ? boundary : new(x, [.. x.Nodes.Select(at => Math.Max(above.At(at), boundary.At(at)))]);
    }

    /// <summary>Our models have a level bottom, so under a sloping one the last layer's gradient is carried on down.</summary>
    private static NodeList Continued(NodeList upper, NodeList lower, NodeList top, NodeList ownBottom, double bottom)
    {
        if (ownBottom.Values.Min() == bottom)
            return lower;
        var x = NodeList.Union(upper, lower, top, ownBottom);
        return new(x, [.. x.Nodes.Select(at => Math.Clamp(
            double.Lerp(upper.At(at), lower.At(at), (bottom - top.At(at)) / Math.Max(Rounding, ownBottom.At(at) - top.At(at))),
            lower.At(at) / 2,
            lower.At(at) * 2))]);
    }

    private static Layer LayerOf(NodeList upper, NodeList lower)
    {
        var grid = new Grid(NodeList.Union(upper, lower), Axis.Constant, new([0, 1]));
        return Layer.Of(grid, VerticalAxis.Fraction, grid.Fill(node => (node.Z == 0 ? upper : lower).At(node.X)));
    }
}
