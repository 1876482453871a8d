using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>
/// The columns of a table that say what the ground is made of: velocities, Poisson's ratio, density, radial anisotropy
/// (vpv, vph, vsv, vsh, eta) and attenuation (q_mu and q_kappa, or qs and qp).
/// </summary>
internal sealed class MaterialColumns
{
    /// <summary>Nothing is this dense in g/cm³, nor this light in kg/m³.</summary>
    private const double DensityDivide = 30;

    private static readonly ColumnName Poisson = new("poisson_ratio", null, "poisson", "poissons_ratio", "nu", "ν");

    private readonly Table table;
    private readonly Column? vp, vs;

    public MaterialColumns(Table table)
    {
        this.table = table;
        vs = table.Find(ModelFields.Vsv) ?? table.Find(ModelFields.Vs);
        vp = table.Find(ModelFields.Vpv) ?? table.Find(ModelFields.Vp);
        var main = vp ?? vs ?? throw table.Missing("vp_m_s or vs_m_s (or _km_s)");
        UnitIsStated = (main.Unit ?? vs?.Unit) is not null;
        VelocityUnit = main.Unit ?? vs?.Unit ?? ModelFields.GuessUnit(main.NumbersOrNaN());
    }

    public Unit VelocityUnit { get; }

    public bool UnitIsStated { get; }

    /// <summary>The first row whose Qp is higher than its loss in shear allows, as <see cref="Read"/> finds it.</summary>
    public (int Row, double Given, double Allowed)? ExcessiveQp { get; private set; }

    /// <summary>Each row at depth 0, with NaN for a velocity or a density that it does not give.</summary>
    public RadialNode[] Read()
    {
        double[] vsv = Values(vs, VelocityUnit), vpv = Values(vp, VelocityUnit), ratios = Values(table.Find(Poisson));
        double[] vph = Speeds(ModelFields.Vph), vsh = Speeds(ModelFields.Vsh), eta = Values(table.Find(ModelFields.Eta));
        double[] qMu = Quality(new("q_mu", null, "qs", "q_shear", "q")), qp = Quality(new("qp", null));
        double[] qKappa = Quality(new("q_kappa", null, "qk")), density = Densities();

        var rows = new RadialNode[table.RowCount];
        for (int row = 0; row < rows.Length; row++)
        {
            double p = Or(vpv[row], vsv[row] * ElasticLayer.VpOverVs(ratios[row])), s = vsv[row];
            double allowed = 0.75 * qMu[row] * Math.Pow(p / s, 2);
            if (double.IsFinite(qp[row]) && !double.IsFinite(qKappa[row]) && qp[row] > 1.001 * allowed)
                ExcessiveQp ??= (row, qp[row], allowed);
            var node = new RadialNode(0, p, s, density[row], qMu[row], double.IsFinite(qKappa[row])
                ? qKappa[row]
                : BulkQuality(qp[row], qMu[row], s / p));
            rows[row] = WithVoigtAverage(node with { Vph = Or(vph[row], p), Vsh = Or(vsh[row], s), Eta = Or(eta[row], 1) });
            if ((ModelFields.Fault(p, s) ?? ModelFields.Fault(rows[row].Vph, rows[row].Vsh)) is var (cause, remedy))
                throw table.Error(row, cause, remedy);
        }
        return rows;

        double[] Speeds(ColumnName name) => Values(table.Find(name), VelocityUnit);
    }

    private static double Or(double value, double otherwise) => double.IsNaN(value) ? otherwise : value;

    /// <summary>From 1 / Qp = w / Qμ + (1 − w) / Qκ with w = 4β² / 3α²; infinite if shear explains all the loss.</summary>
    private static double BulkQuality(double qp, double qMu, double vsOverVp)
    {
        double w = 4.0 / 3 * vsOverVp * vsOverVp, loss = 1 / qp - w / qMu;
        return loss > 0 ? (1 - w) / loss : double.PositiveInfinity;
    }

    private static RadialNode WithVoigtAverage(RadialNode node)
    {
        var (vp, vs) = VoigtAverage.Of(node.Vpv, node.Vph, node.Vsv, node.Vsh, node.Eta);
        return node with { Vp = vp, Vs = vs };
    }

    private double[] Values(Column? column, Unit? assumed = null, bool allowInfinity = false) =>
        column?.NumbersOrNaN(assumed, allowInfinity) ?? [.. Enumerable.Repeat(double.NaN, table.RowCount)];

    /// <summary>Programs write 0 for no loss.</summary>
    private double[] Quality(ColumnName name) => Array.ConvertAll(
        Values(table.Find(name), allowInfinity: true), q => q is 0 or double.NaN ? double.PositiveInfinity : q);

    private double[] Densities()
    {
        var column = table.Find(ColumnName.Density);
        return Values(column, Values(column).Any(value => value >= DensityDivide) ? null : Unit.GramPerCubicCentimetre);
    }
}
