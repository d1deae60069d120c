using System.Net;
using System.Text;

namespace BayesTucker.Plots.Page;

/// <summary>Builds a page. Every method takes plain text and escapes it, so that no label can become markup.</summary>
internal sealed class Html
{
    /// <summary>The browser runs no script, and loads nothing from outside the page.</summary>
    private const string Policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

    private readonly StringBuilder _page = new();
    private readonly CancellationToken _cancellation;

    public Html(string title, CancellationToken cancellation)
    {
        _cancellation = cancellation;
        Line("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>");
        Line("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>");
        Line($"<meta http-equiv=\"Content-Security-Policy\" content=\"{Policy}\"/>");
        Line(Tag("title", title));
        Line($"<style>\n{Encoding.UTF8.GetString(Resources.Read("report.css"))}</style>\n</head>\n<body>");
        Line(Tag("h1", title));
    }

    public void Section(string heading) => Line(Tag("h2", heading));

    public void Subsection(string heading) => Line(Tag("h3", heading));

    /// <summary>A paragraph of those sentences that are not null, if there are any.</summary>
    public void Paragraph(params string?[] sentences)
    {
        if (string.Join(' ', sentences.OfType<string>()) is { Length: > 0 } text)
        {
            Line(Tag("p", text));
        }
    }

    /// <summary>A bulleted list, if there are any items.</summary>
    public void List(IReadOnlyCollection<string> items)
    {
        if (items.Count > 0)
        {
            Line($"<ul>{string.Concat(items.Select(item => Tag("li", item)))}</ul>");
        }
    }

    public void Warning(string text) => Line($"<p class=\"warning\">{Escape(text)}</p>");

    public void Note(string text) => Line($"<p class=\"note\">{Escape(text)}</p>");

    public void Headlines(params (string Name, string Value)[] facts) =>
        Line($"<dl>{string.Concat(facts.Select(fact => $"<div>{Tag("dt", fact.Name)}{Tag("dd", fact.Value)}</div>"))}</dl>");

    public void Table(IEnumerable<string> head, IEnumerable<IEnumerable<string>> rows) =>
        Line($"<table>\n{Row("th", head)}{string.Concat(rows.Select(row => Row("td", row)))}</table>");

    public void Image(Figure figure, string description)
    {
        Line("<figure>");
        foreach (var part in figure.Parts)
        {
            _cancellation.ThrowIfCancellationRequested();
            string source = "data:image/svg+xml;base64," + Convert.ToBase64String(Encoding.UTF8.GetBytes(part.ToSvg()));
            Line($"<img alt=\"{Escape(description)}\" width=\"{part.Width}\" height=\"{part.Height}\" src=\"{source}\"/>");
        }

        Line("</figure>");
    }

    public override string ToString() => $"{_page}</body>\n</html>\n";

    private static string Row(string tag, IEnumerable<string> cells) =>
        $"<tr>{string.Concat(cells.Select(cell => Tag(tag, cell)))}</tr>\n";

    private static string Tag(string name, string text) => $"<{name}>{Escape(text)}</{name}>";

    private static string Escape(string text) =>
        WebUtility.HtmlEncode(string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? ' ' : c)));

    private void Line(string markup) => _page.Append(markup).Append('\n');
}
