using Terrane.Numerics;

namespace Terrane.Synthetics;

/// <summary>
/// A model on a staggered grid, a column at a time. Compressibility and density are cut to the wavenumbers that the grid holds
/// (Mittet, 2017), so that a boundary between nodes reflects from where it really is, with its full strength.
/// </summary>
internal sealed class AcousticGrid
{
    /// <summary>Cells in an absorbing edge, and what the number of rows is a multiple of.</summary>
    public const int Border = 16;

    /// <summary>Cells kept clear between an absorbing edge and anything of interest.</summary>
    public const int Clearance = 8;

    /// <summary>Vertical lines along which the model is read, in each half of a cell.</summary>
    private const int Lines = 3;

    /// <summary>The memory that the model and one wavefield may take, in cells of forty bytes.</summary>
    private const double MostCells = 5e7;

    private const int Taps = 12;

    private static readonly double[] Kernel = Lanczos();

    /// <param name="model">What to sample.</param>
    /// <param name="box">What the grid must hold inside its absorbing edges, m.</param>
    /// <param name="spacing">Between nodes, m.</param>
    /// <param name="context">Workers.</param>
    public AcousticGrid(AcousticModel model, ModelBox box, double spacing, RunContext context)
    {
        double margin = (Border + Clearance) * spacing;
        (Spacing, HasFreeSurface, Left, Top) =
            (spacing, model.FreeSurface is not null, box.Left - margin, model.FreeSurface ?? box.Top - margin);
        double columns = Math.Ceiling((box.Right + margin - Left) / spacing) + 1, rows = (box.Bottom + margin - Top) / spacing;
        if (!(columns * rows <= MostCells))
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"The grid would have {columns:N0} by {rows:N0} cells, and the limit is {MostCells:N0} in all."),
                "Lower the frequency, or make the model or the aperture smaller.");
        }

        (Columns, Rows) = ((int)columns, (int)Math.Ceiling(rows / Border) * Border);
        (Modulus, Across, Down) = (new(Columns * Rows), new(Columns * Rows), new(Columns * Rows));
        context.For((Columns + 63) / 64, block => Fill(model, 64 * block, Math.Min(Columns, 64 * block + 64)));

        FirstAlike = new int[Columns];
        for (int column = 1; column < Columns; column++)
            FirstAlike[column] = Repeats(Modulus, column) && Repeats(Across, column) && Repeats(Down, column)
                ? FirstAlike[column - 1]
                : column;

        Fastest = new double[Rows];
        foreach (int column in FirstAlike.Distinct())
        {
            for (int row = 0, at = column * Rows; row < Rows; row++, at++)
                Fastest[row] = Math.Max(Fastest[row], Modulus[at] * Math.Max(Across[at], Down[at]));
        }

        Fastest = Array.ConvertAll(Fastest, Math.Sqrt);
    }

    public double Spacing { get; }

    public bool HasFreeSurface { get; }

    /// <summary>The x of the first column, m.</summary>
    public double Left { get; }

    /// <summary>The depth of the first row, m.</summary>
    public double Top { get; }

    public int Columns { get; }

    public int Rows { get; }

    /// <summary>ρv² at each node, Pa.</summary>
    public AlignedFloats Modulus { get; }

    /// <summary>1/ρ half a cell to the right of each node.</summary>
    public AlignedFloats Across { get; }

    /// <summary>1/ρ half a cell below each node.</summary>
    public AlignedFloats Down { get; }

    /// <summary>No wave is faster than this in each row, m/s.</summary>
    public double[] Fastest { get; }

    /// <summary>For each column, the first of the run of equal ones that it is in. Level layers so take little cache.</summary>
    public int[] FirstAlike { get; }

    /// <summary>The value at the middle of twelve half cells. Ripples are cut off before they near zero.</summary>
    private static double BandLimited(ReadOnlySpan<double> halves)
    {
        double sum = 0, least = double.PositiveInfinity;
        for (int k = 0; k < Taps; k++)
            (sum, least) = (sum + Kernel[k] * halves[k], double.MinNative(least, halves[k]));
        return Math.Max(sum, 0.85 * least);
    }

    private static double[] Lanczos()
    {
        static double Sinc(double x) => double.SinPi(x) / (Math.PI * x);
        double[] weights = [.. Enumerable.Range(0, Taps).Select(k => (k - 5.5) / 2).Select(x => Sinc(1.1 * x) * Sinc(x / 3))];
        return [.. weights.Select(weight => weight / weights.Sum())];
    }

    private bool Repeats(AlignedFloats values, int column) =>
        values.Slice(column * Rows, Rows).SequenceEqual(values.Slice((column - 1) * Rows, Rows));

    private void Fill(AcousticModel model, int from, int to)
    {
        int halves = 2 * (to - from) + Taps - 1;
        double[] soft = new double[Rows * halves], onRow = new double[soft.Length], belowRow = new double[soft.Length];
        for (int k = 0; k < halves; k++)
        {
            var (softness, density) = HalfColumn(model, from + (k - Taps / 2) / 2.0);
            for (int row = 0, at = k; row < Rows; row++, at += halves)
            {
                soft[at] = BandLimited(softness.AsSpan(2 * row));
                (onRow[at], belowRow[at]) = (BandLimited(density.AsSpan(2 * row)), BandLimited(density.AsSpan(2 * row + 1)));
            }
        }

        for (int column = from; column < to; column++)
        {
            for (int row = 0, at = column * Rows, k = 2 * (column - from); row < Rows; row++, at++, k += halves)
            {
                Modulus[at] = (float)(1 / BandLimited(soft.AsSpan(k)));
                (Across[at], Down[at]) =
                    ((float)(1 / BandLimited(onRow.AsSpan(k + 1))), (float)(1 / BandLimited(belowRow.AsSpan(k))));
            }
        }
    }

    /// <summary>
    /// Mean compressibility and density of the half cells right of a column, from three cells above the first row.
    /// </summary>
    private (double[] Softness, double[] Density) HalfColumn(AcousticModel model, double column)
    {
        double half = Spacing / 2, top = Top - Taps / 2 * half;
        double[] softness = new double[2 * Rows + Taps], density = new double[softness.Length];
        for (int line = 0; line < Lines; line++)
        {
            double x = Left + column * Spacing + (line + 0.5) / Lines * half;
            foreach (var (upper, lower, (velocity, rho)) in model.Profile(x, top, top + softness.Length * half, half))
            {
                double from = (upper - top) / half, to = (lower - top) / half;
                for (int k = (int)from; k < to && k < softness.Length; k++)
                {
                    double share = (Math.Min(to, k + 1) - Math.Max(from, k)) / Lines;
                    softness[k] += share / (rho * velocity * velocity);
                    density[k] += share * rho;
                }
            }
        }

        return (softness, density);
    }
}

/// <summary>A rectangle of a model, in metres along the line and down.</summary>
internal readonly record struct ModelBox(double Left, double Right, double Top, double Bottom);
