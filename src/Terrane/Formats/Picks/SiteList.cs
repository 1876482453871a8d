using System.Globalization;
using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A station or an event as a table lists it.</summary>
/// <param name="Name">Its code or identifier.</param>
/// <param name="Position">Depth is NaN if the table gives no height.</param>
/// <param name="Time">An event's origin time in UTC, if given.</param>
/// <param name="Magnitude">An event's magnitude; NaN if not given.</param>
internal sealed record ListedSite(string Name, Position Position, DateTime? Time = null, double Magnitude = double.NaN);

/// <summary>Stations or events, to be found by name.</summary>
internal sealed class SiteList
{
    private readonly Dictionary<string, ListedSite> byName = [];
    private readonly Dictionary<string, ListedSite?> byLooseName = [];
    private readonly Dictionary<string, ListedSite?> byCode = [];

    public SiteList(string path, IEnumerable<ListedSite> sites, Coordinates coordinates, Unit? lengthUnit, Action<string>? warn)
    {
        (Sites, Coordinates, LengthUnit) = ([.. sites], coordinates, lengthUnit);
        SortedSet<string> moved = new(StringComparer.Ordinal);
        foreach (var site in Sites)
        {
            if (byName.TryAdd(site.Name, site))
            {
                AddIfUnique(byLooseName, Loose(site.Name), site);
                AddIfUnique(byCode, Code(site.Name), site);
            }
            else if (!byName[site.Name].Position.Equals(site.Position))
            {
                moved.Add(site.Name);
            }
        }
        if (moved.Count > 0)
            warn?.Invoke($"{path}: the first of several places is used for {NumberText.QuoteAll(moved)}.");
    }

    /// <summary>Stands in for a table that was not given: it has every name, at no known place.</summary>
    public static SiteList Unplaced { get; } = new("", [], Coordinates.Geographic, null, null);

    /// <summary>In the file's order.</summary>
    public IReadOnlyList<ListedSite> Sites { get; }

    public Coordinates Coordinates { get; }

    /// <summary>The unit of x and y, if the table states one.</summary>
    public Unit? LengthUnit { get; }

    /// <summary>
    /// The site of this name. Failing that, the only one that differs just in letter case, accents or a network code.
    /// </summary>
    public ListedSite? Find(string name) => this == Unplaced
        ? new(name, new(double.NaN, double.NaN, double.NaN))
        : byName.GetValueOrDefault(name) ?? byLooseName.GetValueOrDefault(Loose(name))
        ?? (Code(name) == Loose(name) ? byCode : byLooseName).GetValueOrDefault(Code(name));

    private static void AddIfUnique(Dictionary<string, ListedSite?> index, string key, ListedSite site) =>
        index[key] = index.ContainsKey(key) ? null : site;

    /// <summary>Spreadsheets and data frames turn the identifier 0123 into 123 or 123.0.</summary>
    private static string Loose(string name) =>
        name.All(letter => char.IsAsciiDigit(letter) || letter == '.') && NumberText.TryParse(name, out double number)
            && double.IsInteger(number)
            ? NumberText.Format(number, 17)
            : Unaccented(name.ToUpperInvariant());

    /// <summary>macOS stores é as two characters and Windows as one, and a keyboard may have neither.</summary>
    private static string Unaccented(string name) => string.Concat(name
        .Where(letter => char.GetUnicodeCategory(letter) != UnicodeCategory.NonSpacingMark)
        .Select(letter => letter is >= 'À' and <= 'Ý' ? "AAAAAAÆCEEEEIIIIÐNOOOOO×ØUUUUY"[letter - 'À'] : letter));

    private static string Code(string name) =>
        Loose(name).Split('.') is [{ Length: <= 2 }, var code, ..] && code.Any(char.IsLetter) ? code : Loose(name);
}
