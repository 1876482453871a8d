using Terrane.Benchmarks;

var benchmarks = typeof(IBenchmark).Assembly.GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();

if (benchmarks.Find(benchmark => benchmark.Name == args.FirstOrDefault()) is not { } chosen)
{
    Console.Error.WriteLine("Usage: dotnet run -c Release --project benchmarks/Terrane.Benchmarks -- NAME [ARGUMENTS]");
    benchmarks.ForEach(benchmark => Console.Error.WriteLine($"  {benchmark.Name,-16}{benchmark.Description}"));
    return 2;
}

System.Globalization.CultureInfo.DefaultThreadCurrentCulture = System.Globalization.CultureInfo.InvariantCulture;
chosen.Run(args[1..]);
return 0;
