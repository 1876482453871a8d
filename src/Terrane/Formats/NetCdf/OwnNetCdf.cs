using System.Text;

namespace Terrane.Formats;

/// <summary>A kind of NetCDF file that Terrane writes. Two attributes give its name and its format version.</summary>
internal sealed record OwnNetCdf(string Name)
{
    public static readonly OwnNetCdf Model = new("terrane-model"), DispersionMap = new("terrane-dispersion-map");
    public static readonly OwnNetCdf ShearModel = new("terrane-shear-model"), ShearSection = new("terrane-shear-section");

    private const int Version = 1;
    private const string NameKey = "terrane_format", VersionKey = "terrane_format_version";

    /// <exception cref="InputException">The file is ours, but of a later version.</exception>
    public static void CheckVersion(NetCdfDataset dataset, string path) =>
        FormatVersion.Require(dataset.Attributes.Number(VersionKey), Version, path);

    /// <summary>An empty file of this kind.</summary>
    public NetCdfDataset Create(string title) => new()
    {
        Attributes =
        {
            [NameKey] = Name, [VersionKey] = Version, ["Conventions"] = "CF-1.8", ["title"] = title, ["source"] = "Terrane",
        },
    };

    public bool Marks(NetCdfDataset dataset) => dataset.Attributes.Text(NameKey) == Name;

    /// <summary>Whether a file is of this kind, judged by its start alone.</summary>
    public bool Recognises(string path) => !Directory.Exists(path) && InputFile.Head(path, 1 << 14) is var head
        && NetCdfFile.Recognises(head) && head.AsSpan().IndexOf(Encoding.ASCII.GetBytes(Name)) >= 0;
}
