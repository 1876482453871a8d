"""Prints the seconds of CPU that Seismic Unix takes for one job of the reflection benchmark, in the benchmark's folder."""

import array
import os
import resource
import shutil
import subprocess
import sys

JOBS = {
    "stack": """
        sufilter f=5,10,80,90 < shots.su | supef maxlag=0.08 | sugain agc=1 wagc=0.25 | susort cdp offset > peer-sorted.su
        suwind key=cdp j=10 < peer-sorted.su | suvelan nv=100 fv=1400 dv=20 > peer-semblance.su
        sunmo tnmo=0.2,1.4 vnmo=1600,2800 < peer-sorted.su | sustack > peer-stack.su
        """,
    "migrate": "suktmig2d vfile=peer-velocities.bin dx=2.5 angmax=40 hoffset=0 < peer-stack.su > peer-migrated.su",
}
SAMPLES = 1500


def main(folder: str, job: str) -> int:
    if shutil.which("sufilter") is None:
        return 1
    os.chdir(folder)
    if job == "migrate":
        traces = os.path.getsize("peer-stack.su") // (240 + 4 * SAMPLES)
        column = array.array("f", [min(2800, max(1600, 1400 + sample)) for sample in range(SAMPLES)])
        with open("peer-velocities.bin", "wb") as velocities:
            velocities.write(column.tobytes() * traces)
    subprocess.run(["bash", "-e", "-o", "pipefail", "-c", JOBS[job]], check=True)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(usage.ru_utime + usage.ru_stime)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2]))
