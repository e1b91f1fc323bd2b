# make pictures    renders the documents' pictures again, from examples/ and docs/images/scenes/.
#                  The README's takes a few minutes; `make docs/images/fog.png` remakes one.

.PHONY: pictures

IMAGES = docs/images
EXAMPLE_PICTURES = attenuation cornell-path cornell-whitted fog glass lights occlusion phong-grid \
    roughness shading soft-shadows
PICTURES = hero $(EXAMPLE_PICTURES) models spots textures tints \
    $(addprefix term-,ambient diffuse specular reflection refraction color) \
    $(addprefix tonemap-,clamp reinhard aces)

# A dithered palette makes the files a third of the size.
PICTURE = $(BUILD)/candela render -q -o $@ $(1) && pngquant --force --speed 1 --output $@ $@

$(IMAGES)/hero.png: examples/still-life.json $(BUILD)/candela
	$(call PICTURE,$< --width 960 --samples 1024)

$(IMAGES)/cornell-%.png: examples/cornell-%.json $(BUILD)/candela
	$(call PICTURE,$< --width 220 --samples $(if $(filter path,$*),1024,64))

$(IMAGES)/term-%.png: $(IMAGES)/scenes/terms.json $(BUILD)/candela
	$(call PICTURE,$< --pass $*)

$(IMAGES)/tonemap-%.png: $(IMAGES)/scenes/tonemap.json $(BUILD)/candela
	sed 's/"clamp"/"$*"/' $< | $(call PICTURE,-)

$(IMAGES)/%.png: $(IMAGES)/scenes/%.json $(BUILD)/candela
	$(call PICTURE,$<)

$(IMAGES)/%.png: examples/%.json $(BUILD)/candela
	$(call PICTURE,$< --width 360 --samples $(if $(filter roughness,$*),256,64))

pictures:
	@tools/deps install build pictures
	@$(MAKE) $(PICTURES:%=$(IMAGES)/%.png)
