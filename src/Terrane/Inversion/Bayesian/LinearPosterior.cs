using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// The problem linearised about one fit, d = A S z + noise with z standard normal. It finds the most probable z for sixteen sets
/// of data at once, from (I + SᵀAᵀR⁻¹A S) z = SᵀAᵀR⁻¹d, by preconditioned block conjugate gradients (O'Leary, 1980).
/// </summary>
internal sealed class LinearPosterior
{
    private const int MostIterations = 200;

    /// <summary>It stops when this many iterations lower the objective by less than <see cref="Tolerance"/> of |z|².</summary>
    private const int Window = 4;

    private const double Tolerance = 0.025;

    private readonly LaneJacobian jacobian;
    private readonly ModeSpace allModes;
    private readonly ModePreconditioner preconditioner;
    private readonly LaneArray nodes, rows;
    private readonly RunContext run;

    public LinearPosterior(Fit fit, GaussianPrior prior, NoiseCovariance noise, RunContext run)
    {
        (Prior, Noise, this.run) = (prior, noise, run);
        jacobian = new(fit.Row, noise.Weights, prior.Mean.Length, run);
        (nodes, rows, allModes) = (new(jacobian.Columns), new(jacobian.Rows), new(prior, null, run));

        // Noise that is carried back to the modes has the Hessian's diagonal for its variance.
        var echo = new LaneArray(allModes.Count);
        allModes.Project(Gradient(noise.Draw(seed: -1), noise), echo);
        double[] ratios = run.Tabulate(echo.Length, k => (double)Vector512.Sum(echo[k] * echo[k]) / LaneArray.Lanes);
        Space = new(prior, ratios, run);
        SignalToNoise = Array.ConvertAll(Space.Modes, mode => ratios[mode]);
        int[][] clusters =
            [.. prior.Clusters.Select(set => Array.ConvertAll(set, mode => Array.BinarySearch(Space.Modes, mode)))];
        preconditioner = new(SignalToNoise, Space.IsLateral, clusters, (z, product) => MultiplyNormal(z, product, noise));

        Departure = [.. fit.State.Values.Zip(prior.Mean, (value, mean) => value - mean)];
        FromTrend = prior.Detail.Length > 0 ? [.. Departure.Zip(prior.Detail, (a, b) => a + b)] : Departure;
        var both = LaneArray.Repeat(Departure);
        both.SetLane(1, FromTrend);
        var images = Image(both);
        double[] DataIn(int lane) => [.. images.Lane(lane).Zip(fit.RawResiduals, (image, residual) => image + residual)];
        (Data, TrendData) = (DataIn(0), DataIn(1));
    }

    public GaussianPrior Prior { get; }

    public NoiseCovariance Noise { get; }

    /// <summary>The modes that are solved for.</summary>
    public ModeSpace Space { get; }

    /// <summary>For each of them, its prior variance over that with which the data would measure it alone.</summary>
    public double[] SignalToNoise { get; }

    /// <summary>The fit's unknowns less the prior's mean.</summary>
    public double[] Departure { get; }

    /// <summary>d: the residuals that the prior's mean would have, were the problem linear.</summary>
    public double[] Data { get; }

    /// <summary>The same for the mean without its detail.</summary>
    public double[] TrendData { get; }

    private double[] FromTrend { get; }

    /// <summary>Sixteen departures that are drawn from the prior, and the data that they would give with fresh noise.</summary>
    /// <param name="seed">Picks the draws.</param>
    /// <param name="isWary">Whether to widen them, as a range should, by what the prior is known to understate.</param>
    public (LaneArray Truths, LaneArray Data) Simulate(long seed, bool isWary = false)
    {
        var truths = new LaneArray(jacobian.Columns);
        allModes.Synthesise(LaneArray.Normal(allModes.Count, 2 * seed, run), truths);
        foreach (var block in isWary ? Prior.Blocks : [])
            block.Widen(truths.Slice(block.Offset, block.Count), FromTrend.AsSpan(block.Offset, block.Count));
        var data = Image(truths);
        data.Combine(Vector512<float>.One, Vector512<float>.One, Noise.Draw(2 * seed + 1), run);
        return (truths, data);
    }

    /// <summary>S z.</summary>
    public LaneArray Departures(LaneArray z)
    {
        var departures = new LaneArray(jacobian.Columns);
        Space.Synthesise(z, departures);
        return departures;
    }

    /// <summary>A times some departures.</summary>
    public LaneArray Image(LaneArray departures)
    {
        var image = new LaneArray(jacobian.Rows);
        jacobian.Multiply(departures, image);
        return image;
    }

    /// <summary>d − A times some departures.</summary>
    public LaneArray Residuals(LaneArray data, LaneArray departures)
    {
        var residuals = Image(departures);
        residuals.Combine(-Vector512<float>.One, Vector512<float>.One, data, run);
        return residuals;
    }

    /// <summary>AᵀR⁻¹ times some residuals. It holds until the next call on this object.</summary>
    public LaneArray Gradient(LaneArray residuals, NoiseCovariance noise)
    {
        residuals.Span.CopyTo(rows.Span);
        noise.Solve(rows);
        jacobian.MultiplyTransposed(rows, nodes);
        return nodes;
    }

    /// <summary>The most probable z in each lane.</summary>
    public LaneArray Solve(LaneArray data) => Solve(data, Noise, Vector512<float>.One);

    /// <summary>The same under another covariance, such as one that leaves data out, and with other smoothing.</summary>
    /// <param name="data">d.</param>
    /// <param name="noise">R.</param>
    /// <param name="smoothing">Each lane's factor on the precision of the lateral modes; infinite to do without them.</param>
    public LaneArray Solve(LaneArray data, NoiseCovariance noise, Vector512<float> smoothing) =>
        SolveNormal(Gradient(data, noise), noise, smoothing);

    /// <summary>Rᵀ times some vectors, for the resolution matrix R: for a spike it is that unknown's row.</summary>
    public LaneArray ResolutionRows(LaneArray spikes) =>
        Gradient(Image(Departures(SolveNormal(spikes, Noise, Vector512<float>.One))), Noise);

    /// <summary>The z for which the Hessian times z is Sᵀ times a gradient.</summary>
    private LaneArray SolveNormal(LaneArray gradient, NoiseCovariance noise, Vector512<float> smoothing)
    {
        int n = Space.Count;
        LaneArray z = new(n), residual = new(n), descent = new(n), direction = new(n), product = new(n);
        var isFree = Vector512.IsFinite(smoothing);
        smoothing = Vector512.ConditionalSelect(isFree, smoothing, Vector512<float>.One);
        bool lanesAreAlike = noise == Noise && smoothing == Vector512<float>.One;
        Vector512<float>[] Gram(LaneArray a, LaneArray b) =>
            lanesAreAlike ? LaneMixing.Gram(a, b, run) : LaneMixing.Diagonal(LaneArray.Dot(a, b, run));

        Space.Project(gradient, residual);
        var curvature = LaneMixing.Diagonal(default);
        List<float> gains = [];
        while (gains.Count < MostIterations)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            Mask(residual, isFree);
            preconditioner.Apply(residual, descent, Space.IsLateral, smoothing);
            Mask(descent, isFree);
            LaneMixing.Add(direction, descent, -1, direction, LaneMixing.Solve(curvature, Gram(product, descent)), run);

            MultiplyNormal(direction, product, noise);
            AddPrior(direction, product, smoothing);
            var slopes = Gram(direction, residual);
            var lengths = LaneMixing.Solve(curvature = Gram(direction, product), slopes);
            LaneMixing.Add(z, z, 1, direction, lengths, run);
            LaneMixing.Add(residual, residual, -1, product, lengths, run);
            gains.Add(lengths.Zip(slopes, Vector512.Dot).Sum());
            if (gains.Count >= Window && !(gains[^Window..].Sum() > Tolerance * Vector512.Sum(LaneArray.Dot(z, z, run))))
                break;
        }

        return z;
    }

    private void MultiplyNormal(LaneArray z, LaneArray product, NoiseCovariance noise)
    {
        Space.Synthesise(z, nodes);
        jacobian.Multiply(nodes, rows);
        noise.Solve(rows);
        jacobian.MultiplyTransposed(rows, nodes);
        Space.Project(nodes, product);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPrior(LaneArray z, LaneArray product, Vector512<float> smoothing)
    {
        bool[] isLateral = Space.IsLateral;
        for (int k = 0; k < isLateral.Length; k++)
            product[k] += isLateral[k] ? smoothing * z[k] : z[k];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mask(LaneArray z, Vector512<float> isFree)
    {
        bool[] isLateral = Vector512.AllWhereAllBitsSet(isFree) ? [] : Space.IsLateral;
        for (int k = 0; k < isLateral.Length; k++)
            z[k] = isLateral[k] ? isFree & z[k] : z[k];
    }
}
