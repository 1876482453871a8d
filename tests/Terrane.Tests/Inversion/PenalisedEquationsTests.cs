using MathNet.Numerics.LinearAlgebra;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tests.Inversion;

public class PenalisedEquationsTests
{
    private const int Nodes = 30, Paths = 70;

    [Fact]
    [Trait("Category", "Kernel")]
    public void EachLaneSolvesItsOwnSystemWhateverTheWidth()
    {
        var random = new RandomStream(5);
        Matrix<double> Sparse(int rows) =>
            Matrix<double>.Build.Dense(rows, Nodes, (_, _) => random.Below(4) / 3 * random.Normal());
        double[] Uniform(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Uniform())];
        Matrix<double> g = Sparse(Paths), f = Sparse(Nodes);
        var equations = new PenalisedEquations(Rows(g), Rows(f), [.. Enumerable.Repeat(0.5f, Nodes)]);
        PenalisedSystem[] systems = [.. Enumerable.Range(0, 21).Select(k =>
            new PenalisedSystem(Uniform(Paths), 0.1 * k, 1 + k % 3) { Data = Uniform(Paths), Spikes = [new(k, 1)] })];

        double[][] narrow = (equations with { Bits = 128 }).Solve(systems, 1e-5, RunContext.Default);
        Assert.Equal(narrow, (equations with { Bits = 512 }).Solve(systems, 1e-5, RunContext.Default));
        foreach (var (k, system) in systems.Index())
        {
            var pull = g.Transpose() * Matrix<double>.Build.DiagonalOfDiagonalArray([.. system.Weights.Select(w => w * w)]);
            var normal = pull * g + system.Alpha * system.Alpha * f.TransposeThisAndMultiply(f)
                + 0.25 * system.Beta * system.Beta * Matrix<double>.Build.DenseIdentity(Nodes);
            var right = pull * Vector<double>.Build.Dense(system.Data) + Vector<double>.Build.Dense(Nodes, i => i == k ? 1 : 0);
            Assert.All(normal.Solve(right).Zip(narrow[k]), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
        }
    }

    internal static ReadOnlyMemory<SparseEntry>[] Rows(Matrix<double> matrix) => [.. matrix.ToRowArrays().Select(row =>
        row.Select((value, column) => new SparseEntry(column, (float)value)).Where(entry => entry.Value != 0).ToArray())];
}
