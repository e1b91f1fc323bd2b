raytracer: raytracer.c
	$(CC) -O2 $(CPPFLAGS) $< -lm -o $@
