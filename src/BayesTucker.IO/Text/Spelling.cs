namespace BayesTucker.IO.Text;

/// <summary>One way in which a column spells a label.</summary>
/// <param name="Text">The cell.</param>
/// <param name="Line">Where it first appears.</param>
internal sealed record Spelling(string Text, int Line)
{
    /// <summary>How many rows have it.</summary>
    public int Count { get; set; }

    public TensorFormatException Error(string problem) => new($"Line {Line}: {Row.Quote(Text)} {problem}");
}
