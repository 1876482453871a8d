using System.Runtime.InteropServices;

namespace Terrane.Reports;

/// <summary>Traces the lines along which a field has one value, by marching squares. They end at holes.</summary>
internal static class Contouring
{
    public static List<Polyline> Trace(GridField field, double level)
    {
        var links = Links(field, level);
        HashSet<int> visited = [];
        List<Polyline> lines = [];

        // Open lines go first, from their ends; whatever is left is a loop.
        foreach (int start in links.Keys.OrderBy(edge => links[edge].Count))
        {
            List<double> x = [], y = [];
            int edge = start, last = start;
            while (edge >= 0 && visited.Add(edge))
            {
                var (px, py) = Crossing(field, level, edge);
                x.Add(px);
                y.Add(py);
                (last, edge) = (edge, links[edge].FirstOrDefault(next => !visited.Contains(next), -1));
            }

            if (x.Count > 2 && links[last].Contains(start))
            {
                x.Add(x[0]);
                y.Add(y[0]);
            }

            if (x.Count > 1)
                lines.Add(new(x, y));
        }

        return lines;
    }

    /// <summary>Which crossed edges are joined. Edge 2n leads from node n along x, and edge 2n + 1 along y.</summary>
    private static Dictionary<int, List<int>> Links(GridField field, double level)
    {
        Dictionary<int, List<int>> links = [];
        void Join(int one, int other)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(links, one, out _) ??= []).Add(other);
            (CollectionsMarshal.GetValueRefOrAddDefault(links, other, out _) ??= []).Add(one);
        }

        int height = field.Y.Length;
        for (int i = 0; i < field.X.Length - 1; i++)
        {
            for (int j = 0; j < height - 1; j++)
            {
                float a = field[i, j], b = field[i + 1, j], c = field[i + 1, j + 1], d = field[i, j + 1];
                bool aUp = a >= level, bUp = b >= level, cUp = c >= level, dUp = d >= level;
                if ((aUp == bUp && bUp == cUp && cUp == dUp) || !float.IsFinite(a + b + c + d))
                    continue;

                int node = i * height + j;
                (int Edge, bool IsCrossed)[] sides =
                    [(2 * node, aUp != bUp), (2 * (node + height) + 1, bUp != cUp),
                        (2 * (node + 1), cUp != dUp), (2 * node + 1, dUp != aUp)];
                int[] crossed = [.. sides.Where(side => side.IsCrossed).Select(side => side.Edge)];

                // At a saddle, the value in the middle decides which pair of corners is cut off.
                int turn = crossed.Length == 4 && ((a + b + c + d) / 4 >= level) != aUp ? 1 : 0;
                for (int pair = 0; pair < crossed.Length; pair += 2)
                    Join(crossed[pair + turn], crossed[(pair + turn + 1) % crossed.Length]);
            }
        }

        return links;
    }

    private static (double X, double Y) Crossing(GridField field, double level, int edge)
    {
        var (i, j) = Math.DivRem(edge / 2, field.Y.Length);
        var (toI, toJ) = edge % 2 == 0 ? (i + 1, j) : (i, j + 1);
        double fraction = (level - field[i, j]) / ((double)field[toI, toJ] - field[i, j]);
        return (double.Lerp(field.X[i], field.X[toI], fraction), double.Lerp(field.Y[j], field.Y[toJ], fraction));
    }
}
