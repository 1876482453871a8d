using System.Runtime.InteropServices;
using System.Text;
using Terrane.Cli;
using Terrane.Mpi;

// Open MPI gives each rank a terminal, to which the runtime would write control codes in the midst of --json.
if (Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_RANK") is not null)
    Environment.SetEnvironmentVariable("TERM", "dumb");

// The first signal asks the work to stop, so that it can tidy up. A second one, or work that does not listen, ends it at once.
using var interruption = new CancellationTokenSource();
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = true;
    if (interruption.IsCancellationRequested)
        Environment.Exit(ExitStatus.Interrupted);
    interruption.Cancel();
    new Thread(() =>
    {
        Thread.Sleep(TimeSpan.FromSeconds(10));
        Environment.Exit(ExitStatus.Interrupted);
    })
    { IsBackground = true }.Start();
}

using var controlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
try
{
    Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
}
catch (IOException)
{
    // Windows refuses when the process has no console, as under a scheduler.
}

bool interactive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
var terminal = new Terminal(Console.Out, Console.Error, interactive);
return Launch.Find(Environment.GetEnvironmentVariable) is { } launch
    ? RankedApp.Run(args, terminal, launch, interruption.Token)
    : App.Run(args, terminal, interruption.Token);
