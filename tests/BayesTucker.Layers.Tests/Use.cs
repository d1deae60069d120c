namespace BayesTucker.Layers.Tests;

/// <summary>One type, file or folder depends on another.</summary>
internal sealed record Use(string User, string Used)
{
    public override string ToString() => $"{User} uses {Used}";
}
