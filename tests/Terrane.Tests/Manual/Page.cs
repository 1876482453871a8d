using System.Text.RegularExpressions;

namespace Terrane.Tests.Manual;

/// <summary>A fenced block: the words after its opening fence, such as <c>toml flow.toml</c>, and its text.</summary>
internal sealed record Block(string Place, string[] Tags, string Text)
{
    public string Language => Tags.FirstOrDefault("");
}

/// <summary>A Markdown page of the manual, named from the root of the checkout.</summary>
internal sealed partial class Page(string name)
{
    private readonly string text = File.ReadAllText(Path.Combine(Checkout.Root, name)).ReplaceLineEndings("\n");

    public static IReadOnlyList<string> Names { get; } =
    [
        .. Directory.GetFiles(Checkout.Root, "*.md")
            .Concat(Directory.GetFiles(Path.Combine(Checkout.Root, "docs"), "*.md", SearchOption.AllDirectories))
            .Select(NameOf).Order(StringComparer.Ordinal),
    ];

    public IEnumerable<Block> Blocks => Fence().Matches(text).Select(match => new Block(
        $"{name}:{1 + text.AsSpan(0, match.Index).Count('\n')}",
        match.Groups["tags"].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries), match.Groups["text"].Value));

    /// <summary>What stands between backticks in the running text.</summary>
    public IEnumerable<string> Spans => Span().Matches(Prose).Select(match => match.Groups[1].Value.Replace('\n', ' '));

    /// <summary>The page or file of each link into the checkout, and the heading that it leads to.</summary>
    public IEnumerable<(string Target, string Anchor)> Links =>
        from match in Link().Matches(Prose)
        let path = match.Groups["path"].Value
        select (path.Length == 0 ? name : NameOf(Path.Combine(Checkout.Root, name, "..", path)), match.Groups["anchor"].Value);

    public IEnumerable<string> Anchors =>
        Prose.Split('\n').Where(line => line.StartsWith('#')).Select(line => AnchorOf(line.TrimStart('#', ' ')));

    private string Prose => Fence().Replace(text, "");

    /// <summary>As GitHub makes it.</summary>
    public static string AnchorOf(string heading) =>
        string.Concat(heading.ToLowerInvariant().Replace(' ', '-').Where(c => char.IsLetterOrDigit(c) || c is '-' or '_'));

    private static string NameOf(string path) => Path.GetRelativePath(Checkout.Root, path).Replace('\\', '/');

    [GeneratedRegex(@"^ *```(?<tags>[^\n]*)\n(?<text>.*?)^ *```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Span();

    [GeneratedRegex(@"\]\((?![a-z]+:)(?<path>[^)#\s]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex Link();
}
