using BayesTucker.Benchmarks;

var commands = typeof(ICommand).Assembly.GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(ICommand)))
    .Select(type => (ICommand)Activator.CreateInstance(type)!)
    .OrderBy(command => command.Name, StringComparer.Ordinal)
    .ToList();

if (commands.Find(command => command.Name == args.FirstOrDefault()) is { } chosen)
{
    System.Globalization.CultureInfo.CurrentCulture = System.Globalization.CultureInfo.InvariantCulture;
    return chosen.Run(args[1..]);
}

Console.Error.WriteLine("Usage: dotnet run -c Release --project benchmarks/BayesTucker.Benchmarks -- COMMAND [ARGUMENTS]");
commands.ForEach(command => Console.Error.WriteLine($"  {command.Name,-10} {command.Summary}"));
return 2;
