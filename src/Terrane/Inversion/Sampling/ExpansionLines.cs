using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// A quadratic expansion along the directions that walks take: r(x + t d) = r(x) + t (s₀ + Σ sⱼ (x − centre)ⱼ + t q). Given the
/// residuals where a walk stands, those of a trial so cost a term for each parameter, and not one for each pair of them.
/// </summary>
internal sealed class ExpansionLines
{
    private readonly double[] centre;
    private readonly int stride, bits;

    // For each direction, the rows s₀, q and each sⱼ.
    private readonly float[][] tables;

    /// <param name="expansion">Any model that is exactly quadratic.</param>
    /// <param name="centre">A point near which rounding matters most.</param>
    /// <param name="directions">The lines.</param>
    /// <param name="bits">The register width.</param>
    public ExpansionLines(IForwardModel expansion, double[] centre, double[][] directions, int bits)
    {
        (this.centre, this.bits, stride) = (centre, bits, Padded(expansion.Data));
        double[][] bases = [centre, .. centre.Select((_, j) => centre.Select((x, i) => i == j ? x + 1 : x).ToArray())];
        float[][] at = expansion.Residuals(bases);
        tables = Array.ConvertAll(directions, direction =>
        {
            double[] Moved(double[] model, double length) => [.. model.Select((x, i) => x + length * direction[i])];
            return Table(at, expansion.Residuals([.. bases.Select(model => Moved(model, 1)), Moved(centre, -1)]));
        });
    }

    /// <summary>The length that arrays of this many residuals must have: whole registers of any width.</summary>
    public static int Padded(int data) => (data + 15) / 16 * 16;

    /// <summary>The residuals at model + length × direction, from those at the model.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(double[] model, float[] residuals, int direction, double length, float[] moved)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(residuals.Length, moved.Length), stride);
        if (bits == 512)
            Move<Lanes512<float>>(model, residuals, tables[direction], (float)length, moved);
        else if (bits == 256)
            Move<Lanes256<float>>(model, residuals, tables[direction], (float)length, moved);
        else
            Move<Lanes128<float>>(model, residuals, tables[direction], (float)length, moved);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move<TV>(double[] model, float[] residuals, float[] table, float length, float[] moved)
        where TV : unmanaged, ILanes<TV, float>
    {
        Span<float> offsets = stackalloc float[centre.Length];
        for (int j = 0; j < offsets.Length; j++)
            offsets[j] = (float)(model[j] - centre[j]);

        for (int first = 0; first < stride; first += TV.Count)
        {
            var slope = TV.MultiplyAdd(TV.Load(in table[stride + first]), TV.Broadcast(length), TV.Load(in table[first]));
            for (int j = 0, at = 2 * stride + first; j < offsets.Length; j++, at += stride)
                slope = TV.MultiplyAdd(TV.Load(in table[at]), TV.Broadcast(offsets[j]), slope);
            TV.Store(TV.MultiplyAdd(slope, TV.Broadcast(length), TV.Load(in residuals[first])), ref moved[first]);
        }
    }

    /// <summary>Differences, which are exact for a quadratic. The last of those moved is a step backward.</summary>
    private float[] Table(float[][] at, float[][] moved)
    {
        float[] table = new float[(centre.Length + 2) * stride];
        for (int datum = 0; datum < at[0].Length; datum++)
        {
            float ahead = moved[0][datum] - at[0][datum], behind = moved[^1][datum] - at[0][datum];
            (table[datum], table[stride + datum]) = ((ahead - behind) / 2, (ahead + behind) / 2);
            for (int j = 1; j < at.Length; j++)
                table[(j + 1) * stride + datum] = moved[j][datum] - at[j][datum] - ahead;
        }

        return table;
    }
}
