namespace Terrane.Formats;

/// <summary>
/// rayinvr's f.in. Each floating reflector has four lines: the number of nodes, their x, their depths and their flags.
/// </summary>
internal static class RayinvrReflectors
{
    public static bool Recognises(string path) =>
        TextFile.FirstRecords(path, 4) is [{ Count: 1 } count, var x, var depths, var flags]
        && Attempt.To(() => count.Integer(0, "") is > 1 and var nodes && NodeList.Numbers(x).Length - nodes is 0 or 1
            && NodeList.Numbers(depths).Length == nodes && flags.Count == nodes
            && flags.Tokens.All(flag => flag is "0" or "1" or "-1"));

    public static List<NodeList> Read(string path)
    {
        var lines = TextFile.Read(path).Records();
        List<NodeList> reflectors = [];
        while (!lines.AtEnd)
        {
            int count = lines.NextCount("nodes");
            var line = lines.Next("the x of a reflector's nodes");
            double[] x = NodeList.Numbers(line), depths = NodeList.Numbers(lines.Next("their depths"));
            if (count < 2 || x.Length - count is not (0 or 1) || depths.Length != count)
                throw line.Error(
                    "The reflector does not have as many nodes as its count says, or has fewer than 2.",
                    "Correct the count or the lists.");
            reflectors.Add(NodeList.Of([.. x[^count..]], [.. depths], line));
            if (lines.Peek() is { Count: > 1 })
                lines.NextOrBlank();
        }
        return reflectors;
    }
}
