using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A coordinate system in a NetCDF file: CF's grid mapping, and the EPSG code as GDAL reads it.</summary>
internal static class GridMapping
{
    private const string Variable = "crs", CodeKey = "epsg_code";

    /// <summary>The system that a file states by its code.</summary>
    public static CoordinateSystem? Read(NetCdfDataset dataset) => CoordinateSystem.TryParse(
        dataset.Attributes.Text(CodeKey) ?? dataset.Variables.GetValueOrDefault(Variable)?.Attributes.Text(CodeKey));

    /// <summary>
    /// Marks every variable that runs along x and y. A section has no y, and only names the system that its line lies in.
    /// </summary>
    public static NetCdfDataset With(this NetCdfDataset dataset, CoordinateSystem? system)
    {
        if (system is null)
            return dataset;
        dataset.Attributes[CodeKey] = system.ToString();
        if (!dataset.Variables.TryGetValue("x", out var x) || !dataset.Variables.TryGetValue("y", out var y))
            return dataset;

        x.Attributes["standard_name"] = "projection_x_coordinate";
        y.Attributes["standard_name"] = "projection_y_coordinate";
        foreach (var variable in dataset.Variables.Values.Where(variable => variable.Dimensions is [.., "y", "x"]))
            variable.Attributes["grid_mapping"] = Variable;
        var attributes = dataset.Add(Variable, [], new int[1]).Attributes;
        attributes[CodeKey] = system.ToString();
        attributes["srid"] = FormattableString.Invariant($"urn:ogc:def:crs:EPSG::{system.Code}");
        if (system.Zone is { } zone)
        {
            // CF gives the false origin in the unit of the axes.
            double metres = NetCdfAxis.UnitOf(x, Dimension.Length)?.ToSi ?? 1;
            attributes["grid_mapping_name"] = "transverse_mercator";
            attributes["longitude_of_central_meridian"] = zone.CentralMeridian;
            attributes["latitude_of_projection_origin"] = 0.0;
            attributes["scale_factor_at_central_meridian"] = UtmZone.Scale;
            attributes["false_easting"] = UtmZone.FalseEasting / metres;
            attributes["false_northing"] = zone.FalseNorthing / metres;
            attributes["semi_major_axis"] = UtmZone.SemiMajorAxis;
            attributes["inverse_flattening"] = UtmZone.InverseFlattening;
        }

        return dataset;
    }
}
