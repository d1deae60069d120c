namespace BayesTucker.Layers.Tests;

/// <summary>
/// Finds cycles among the things that lie side by side in a folder, at any depth. Each subfolder counts as one thing, with all
/// that it holds, and so does each file. Files may use each other in a circle, as long as it passes through no folder.
/// </summary>
internal static class FolderCycles
{
    /// <summary>For each step of a cycle, one use of a place by another that makes it.</summary>
    public static IEnumerable<Use> Among(IEnumerable<Use> uses)
    {
        var steps = uses.Where(use => use.User != use.Used).ToLookup(BetweenNeighbours);
        var next = steps.ToLookup(step => step.Key.User, step => step.Key.Used);
        return
            from step in steps
            where step.Key.User.EndsWith('/') || step.Key.Used.EndsWith('/')
            where Reaches(next, step.Key.Used, step.Key.User)
            select step.First();
    }

    /// <summary>The same use, seen from the innermost folder that holds both places. A subfolder ends in a slash.</summary>
    private static Use BetweenNeighbours(Use use)
    {
        int shared = use.User.AsSpan(0, use.User.AsSpan().CommonPrefixLength(use.Used)).LastIndexOf('/') + 1;
        return new(Outermost(use.User), Outermost(use.Used));

        string Outermost(string place) => place.IndexOf('/', shared) is >= 0 and int end ? place[..(end + 1)] : place;
    }

    private static bool Reaches(ILookup<string, string> next, string start, string goal)
    {
        HashSet<string> seen = [start];
        Stack<string> waiting = new(seen);
        while (waiting.TryPop(out string current))
        {
            foreach (string other in next[current].Where(seen.Add))
            {
                waiting.Push(other);
            }
        }

        return seen.Contains(goal);
    }
}
