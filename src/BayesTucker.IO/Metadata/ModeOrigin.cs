namespace BayesTucker.IO.Metadata;

/// <summary>The whole of a mode of which only some slices were kept, so that files about the whole still apply.</summary>
/// <param name="Size">The number of slices that it had.</param>
/// <param name="Kept">Where those that stay lay in it.</param>
/// <param name="LeftOut">The labels of the others.</param>
internal sealed record ModeOrigin(int Size, int[] Kept, string[] LeftOut);
