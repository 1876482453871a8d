using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A function of x in rayinvr's files, in SI: linear between nodes, and constant if it has only one.</summary>
internal sealed record NodeList(Axis X, double[] Values)
{
    private const int FirstColumn = 3;

    /// <summary>A velocity list of the single value 0 stands for another list.</summary>
    public bool IsReference => Values.All(value => value == 0);

    public static NodeList Of(List<double> x, List<double> values, TextLine line) => new(
        x.Count == 1 ? Axis.Constant : Attempt.To(() => new Axis(x.Select(at => 1000 * at)))
            ?? throw line.Error("The x values of this list do not increase.", "Sort the nodes, and remove any that repeat."),
        [.. values.Select(value => 1000 * value)]);

    /// <summary>The nodes of all the lists.</summary>
    public static Axis Union(params NodeList[] lists) =>
        lists.Where(list => list.X.Count > 1).SelectMany(list => list.X.Nodes).Distinct().Order().ToList() is [_, ..] nodes
            ? new(nodes)
            : Axis.Constant;

    /// <summary>The numbers of a line, with any label in its first columns.</summary>
    public static double[] Numbers(TextLine line)
    {
        var spaced = line.StartsWithNumbers(line.Count) ? line : Spaced(line);
        return [.. Enumerable.Range(0, spaced.Count).Select(index => spaced.Number(index, "a node"))];
    }

    public double At(double x) => X.Interpolate(Values, x);

    public Surface ToSurface() => new(X, Axis.Constant, Values);

    /// <summary>Parts fields that touch. They are 7 wide, or 8 in later versions: only the right width makes numbers.</summary>
    private static TextLine Spaced(TextLine line)
    {
        int length = line.Text.TrimEnd().Length - FirstColumn;
        foreach (int width in (int[])[7, 8])
        {
            string[] fields = [.. Enumerable.Range(0, Math.Max(0, length) / width).Select(
                field => line.Field(FirstColumn + field * width, width).ToString())];
            if (length > 0 && length % width == 0
                && fields.All(field => NumberText.TryParse(field, out _) && field.Contains('.', StringComparison.Ordinal)))
                return line.With($"{line.Field(0, FirstColumn)} {string.Join(' ', fields)}");
        }
        throw line.Error("The line is not a list of numbers.", "Keep each in its 7 or 8 columns, or put blanks between them.");
    }
}
